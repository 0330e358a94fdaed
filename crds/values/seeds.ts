import { printable } from "./input-error.ts";

export const MAX_URL_LENGTH = 2083;

/** A line of a seed list. `target` is a URL, or for the prefix kinds also a literal SURT prefix. */
export interface SeedLine {
  kind: "seed" | "include" | "exclude";
  target: string;
  /** The fragment of a seed, if it is a `#/` or `#!` route. Only a browser has a use for it. */
  route?: string;
}

/** A line that is skipped. */
export interface InvalidLine {
  kind: "invalid";
  fault: string;
}

/** A list's text for a message: short, printable, and without the passwords of its URLs. */
export function quoted(text: string, maxLength = 100): string {
  const hidden = (part: string): string => (part.endsWith("@") && part.includes(":") ? "…@" : part);
  const start = text.slice(0, 4096);
  return `"${printable(start.includes("@") ? start.replace(/[^/@]+@?/g, hidden) : start, maxLength)}"`;
}

export function isCrawlable({ protocol }: URL): boolean {
  return protocol === "http:" || protocol === "https:" || protocol === "ftp:";
}

/** Why a parsed URL cannot be crawled, if it cannot. */
export function urlFault(url: URL): string | undefined {
  if (!isCrawlable(url)) return "only http, https and ftp URLs can be crawled";
  // URL allows commas and brackets in a host, with which a hostile one could pose as another in SURT form.
  if (!/^(\[[\da-f:]+\]|([\w-]{1,63}\.)*[\w-]{1,63}\.?)$/.test(url.hostname) || url.hostname.length > 254) {
    return "the host name is not valid";
  }
  if (url.href.length > MAX_URL_LENGTH) return `the URL is longer than ${MAX_URL_LENGTH} characters`;
  return undefined;
}

function parseTarget(text: string): { kind: "url"; target: string; route?: string } | InvalidLine {
  const hasScheme = /^[a-z][a-z\d+-]*:(?!\d+(\/|$))/i.test(text);
  const url = URL.parse(hasScheme ? text : `http://${text.replace(/^\/\//, "")}`);
  if (!url || (!hasScheme && !/[.:]|^localhost$/.test(url.host))) return { kind: "invalid", fault: "it is not a URL" };
  // URL would take a year or a price for an address.
  if (!hasScheme && /^[\d.]+$/.test(url.hostname) && !text.includes(url.hostname))
    return { kind: "invalid", fault: "it is not a URL" };
  const route = /^#[!/]./.test(url.hash) ? url.hash : undefined;
  if (url.href.includes("#")) url.hash = "";
  if (url.username || url.password) return { kind: "invalid", fault: "a seed may not hold a user name or password" };
  const fault = urlFault(url);
  if (fault) return { kind: "invalid", fault };
  // A missing final slash means something: it takes subdomains into a Prefix scope.
  const bareHost = url.href === `${url.origin}/` && !/\/(#.*)?$/.test(text);
  return { kind: "url", target: bareHost ? url.origin : url.href, route };
}

/** Reads one line. Blank lines and comments give nothing; a bad line gives the cause. + and - take a top-level domain. */
export function parseSeedLine(line: string): SeedLine | InvalidLine | undefined {
  const text = line.replace(/(^|\s)#.*/s, "").trim();
  if (!text) return undefined;
  const kind = text.startsWith("+") ? "include" : text.startsWith("-") ? "exclude" : "seed";
  const rest = kind === "seed" ? text : text.slice(1).trim();
  if (kind !== "seed" && /^(https?|ftp):\/\/\([!-~]*$/.test(rest)) return { kind, target: rest };
  if (kind !== "seed" && /^[a-z]+$/i.test(rest)) return { kind, target: `http://${rest.toLowerCase()}` };
  const parsed = parseTarget(rest);
  if (parsed.kind === "url")
    return { kind, target: parsed.target, ...(kind === "seed" && parsed.route && { route: parsed.route }) };
  return { kind: "invalid", fault: `skipped ${quoted(text)}: ${parsed.fault}` };
}

/** Reads a line of a list of places, which is a + line whose + may be left out. */
export function parsePlace(line: string): ReturnType<typeof parseSeedLine> {
  const text = line
    .replace(/(^|\s)#.*/s, "")
    .trim()
    .replace(/^\+\s*/, "");
  if (text.startsWith("-"))
    return { kind: "invalid", fault: `skipped ${quoted(text)}: a list of places has no - lines` };
  return parseSeedLine(text && `+${text}`);
}
