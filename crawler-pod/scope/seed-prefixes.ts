import type { SeedLine } from "../../crds/seeds.ts";
import type { Settings } from "../../crds/settings.ts";
import { seedUrl } from "../uri/resolve-link.ts";
import { surtOf, surtOfHost } from "../uri/surt.ts";
import { hostOf, literalAddress, originOf, withoutWww } from "../uri/url-parts.ts";

type Preset = Settings["scope"]["preset"];

/** A host on any port, without its subdomains. */
function hostPrefixes(host: string): string[] {
  return [`${surtOfHost(host)})`, `${surtOfHost(host)}:`];
}

function folderPrefix(url: string): string {
  const [path = ""] = surtOf(url).split("?");
  return path.slice(0, path.lastIndexOf("/") + 1);
}

/** The rule of the Heritrix manual's glossary: the URL's folder, or with no slash after the host, its subdomains too. */
function impliedPrefix(target: string): string {
  if (target.includes("://(")) return target.replace(/^https/, "http");
  const url = seedUrl(target);
  const host = hostOf(url);
  const bareName = !target.includes("/", 8) && originOf(url).endsWith(host) && !literalAddress(host);
  return bareName ? surtOfHost(host) : folderPrefix(url);
}

function prefixesOfSeed(target: string, preset: Preset): string[] {
  const url = seedUrl(target);
  const host = hostOf(url);
  switch (preset) {
    case "Prefix":
      return [impliedPrefix(target)];
    case "Path":
      return [folderPrefix(url)];
    case "Host":
      return hostPrefixes(host);
    case "Domain":
      // www.org is a domain of its own, not all of .org.
      return literalAddress(host) ? hostPrefixes(host) : [surtOfHost(host.replace(/^www\d*\.(?=.*\.)/, ""))];
    default:
      return [];
  }
}

export function includedPrefixes(lines: SeedLine[], preset: Preset): string[] {
  return lines.flatMap(({ kind, target }) => {
    if (kind === "seed") return prefixesOfSeed(target, preset);
    return kind === "include" ? [impliedPrefix(target)] : [];
  });
}

/** A `-` line that names a page rules out that page and what is below it, not its whole folder. */
export function excludedPrefixes(lines: SeedLine[]): string[] {
  return lines
    .filter((line) => line.kind === "exclude")
    .map(({ target }) => (/:\/\/[^(].*\//.test(target) ? surtOf(seedUrl(target)) : impliedPrefix(target)));
}

/** What a seed's redirect adds. A move to another site brings only its folder there, which may be one of many users'. */
export function prefixesOfRedirect(from: string, to: string, preset: Preset): string[] {
  const sameSite = withoutWww(hostOf(from)) === withoutWww(hostOf(to));
  const toFrontPage = folderPrefix(to).endsWith(")/");
  return prefixesOfSeed(to, sameSite || toFrontPage || preset === "None" || preset === "Broad" ? preset : "Path");
}
