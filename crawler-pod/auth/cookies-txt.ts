// The cookies that a curator's own browser has exported, in the format that Netscape began and curl still writes.
import { isIP } from "node:net";
import { domainToASCII } from "node:url";
import type { SerializedCookie } from "tough-cookie";
import { InputError } from "../../crds/values/input-error.ts";
import { domainOf } from "../uri/partition.ts";

const HTTP_ONLY = "#HttpOnly_";
const FIELDS = "domain, subdomains, path, secure, expiry, name and value";
/** Exporters write seconds. Some pass on milliseconds, and some Chromium's own microseconds since 1601. */
const MICROSECONDS_TO_1970 = 11_644_473_600e6;
const LAST_TIME = Date.UTC(9999, 0);

export interface StartCookie extends SerializedCookie {
  domain: string;
  hostOnly: boolean;
}

function expiryOf(text: string): number | undefined {
  const number = Number(text);
  if (number <= 0) return undefined;
  const time =
    number >= MICROSECONDS_TO_1970 ? (number - MICROSECONDS_TO_1970) / 1000 : number > 1e12 ? number : 1000 * number;
  return Math.min(time, LAST_TIME);
}

/** An editor may have turned the tabs into spaces. */
function fieldsOf(line: string): string[] {
  if (line.includes("\t")) return line.split("\t");
  const [, ...fields] = /^(\S+) +(\S+) +(\S+) +(\S+) +(\S+) +(\S+) *(.*)$/.exec(line) ?? [];
  return fields;
}

/** Gives the cause if it is none. No message holds a part of the line, which is secret. */
function cookieOf(line: string): StartCookie | string {
  const httpOnly = line.startsWith(HTTP_ONLY);
  const fields = fieldsOf(httpOnly ? line.slice(HTTP_ONLY.length) : line);
  const [place = "", subdomains = "", path = "", secure = "", expiry = "", key = "", value = "", ...rest] = fields;
  if (fields.length < 6 || rest.some(Boolean)) return `must have seven fields, separated by tabs: ${FIELDS}`;
  const name = place
    .trim()
    .replace(/^\.|(?<!:.*):\d+$/g, "")
    .replace(/^\[|\]$/g, "");
  const domain = isIP(name) ? name : domainToASCII(name);
  if (!domain) return "its first field is not a domain";
  if (![subdomains, secure].every((flag) => /^(true|false)$/i.test(flag)))
    return "its second and fourth fields must be TRUE or FALSE";
  if (Number.isNaN(Number(expiry))) return "its fifth field is not a time in seconds";
  if (/[\0-\x1f\x7f;]/.test(key + value)) return "its name or value holds a semicolon or a control character";
  const expires = expiryOf(expiry);
  // A header is sent as one byte for each character.
  const asSent = (text: string): string => Buffer.from(text).toString("latin1");
  return {
    key: asSent(key),
    value: asSent(value),
    domain,
    hostOnly: isIP(domain) !== 0 || !(place.startsWith(".") || /true/i.test(subdomains)),
    path: path.startsWith("/") ? path : "/",
    secure: /true/i.test(secure),
    httpOnly,
    expires: expires === undefined ? undefined : new Date(expires).toISOString(),
  };
}

/** The cookies that a job starts from. */
export class StartCookies {
  /** For the curator, whose session may be over before the crawl begins. */
  readonly warnings: string[] = [];
  private readonly byDomain: Map<string, StartCookie[]>;

  /** Throws an InputError that begins with `place`. */
  constructor(text: string, place: string) {
    const fail = (cause: string): never => {
      throw new InputError(`${place}${cause}`, "SecretUnusable");
    };
    // A file in UTF-16 arrives with its mark undecoded, and a zero beside each letter.
    const plain = text.replace(/^(\uFEFF|\uFFFD{2})|\0/g, "");
    if (/^\s*[[{]\s*["{\]]/.test(plain)) fail(": is JSON. Export the cookies in the Netscape format, as cookies.txt");
    const cookies = plain.split(/\r\n?|\n/).flatMap((whole, index) => {
      const line = whole.trimStart();
      if (line === "" || (line.startsWith("#") && !line.startsWith(HTTP_ONLY))) return [];
      const cookie = cookieOf(line);
      return typeof cookie === "string" ? fail(`, line ${index + 1}: ${cookie}`) : [cookie];
    });
    if (cookies.length === 0) fail(": holds no cookie");
    const expired = cookies.filter(({ expires }) => Date.parse(String(expires)) <= Date.now());
    const domains = [...new Set(expired.map(({ domain }) => domain))].slice(0, 5).join(", ");
    if (expired.length > 0)
      this.warnings.push(`${place}: ${expired.length} of its ${cookies.length} cookies have expired, of ${domains}`);
    this.byDomain = Map.groupBy(cookies, ({ domain }) => domainOf(domain));
  }

  /** Those of a host's registered domain. */
  near(host: string): StartCookie[] {
    return this.byDomain.get(domainOf(host.replace(/^\[|\]$/g, ""))) ?? [];
  }
}
