import type { Settings } from "../../crds/settings.ts";
import { seedUrl } from "../uri/resolve-link.ts";
import { surtOf, surtOfHost } from "../uri/surt.ts";
import { hostOf, literalAddress, originOf, schemeOf, withoutWww } from "../uri/url-parts.ts";

/** How much a seed or a line of a list stands for. */
export type Reach = Settings["scope"]["preset"];

function isLiteral(target: string): boolean {
  return /^[a-z]+:\/\/\(/.test(target);
}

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
  const url = seedUrl(target);
  const host = hostOf(url);
  const bareName = !/:\/\/.*\//.test(target) && originOf(url).endsWith(host) && !literalAddress(host);
  return bareName ? surtOfHost(host, schemeOf(url).replace("https", "http")) : folderPrefix(url);
}

export function prefixesOf(target: string, reach: Reach): string[] {
  if (isLiteral(target)) return [target.replace(/^https/, "http")];
  const url = seedUrl(target);
  const host = hostOf(url);
  switch (reach) {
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

/** A `-` line that names a page rules out that page and what is below it, not its whole folder. */
export function excludedPrefixes(target: string): string[] {
  return /^[a-z]+:\/\/[^(].*\//.test(target) ? [surtOf(seedUrl(target))] : prefixesOf(target, "Prefix");
}

/** What a seed's redirect adds. A move to another site brings only its folder there, which may be one of many users'. */
export function prefixesOfRedirect(from: string, to: string, reach: Reach): string[] {
  const sameSite = withoutWww(hostOf(from)) === withoutWww(hostOf(to));
  const toFrontPage = folderPrefix(to).endsWith(")/");
  return prefixesOf(to, sameSite || toFrontPage || reach === "None" || reach === "Broad" ? reach : "Path");
}
