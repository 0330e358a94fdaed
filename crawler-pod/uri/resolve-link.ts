import "@exodus/bytes/encoding.js";
import { percentEncodeAfterEncoding } from "@exodus/bytes/whatwg.js";
import { isCrawlable, MAX_URL_LENGTH, urlFault } from "../../crds/values/seeds.ts";

/** Both are unset for schemes such as mailto: and data:, which are no mistake and cannot be crawled. */
export interface Resolved {
  url?: string;
  /** Why the reference is not valid. */
  fault?: string;
}

/** Browsers send a query in the page's encoding, and everything else in UTF-8. */
function encodeQuery(reference: string, encoding: string): string {
  if (/^(utf-|replacement)/i.test(encoding) || !/[^\0-\x7f]/.test(reference)) return reference;
  const [, before, query] = /^([^?#]*\?)([^#]*)/.exec(reference.trim().replace(/[\t\n\r]/g, "")) ?? [];
  return query ? before + percentEncodeAfterEncoding(encoding, query, " \"#'<>") : reference;
}

/** The URL that a browser would request for a reference. */
export function resolveLink(reference: string, base?: string, encoding = "utf-8"): Resolved {
  const url = URL.parse(encodeQuery(reference, encoding), base);
  if (!url) return { fault: "it is not a URL" };
  if (!isCrawlable(url)) return {};
  if (url.href.includes("#")) url.hash = "";
  if (url.username || url.password) {
    url.username = "";
    url.password = "";
  }
  const fault = urlFault(url);
  if (fault) return { fault };
  // "a.test." is the server a.test, and must share its queue.
  if (url.hostname.endsWith(".")) url.hostname = url.hostname.slice(0, -1);
  return { url: url.href };
}

/** A host that is neither an address nor Punycode, and a path and a query in which the parser would change nothing. */
const PLAIN =
  /^https?:\/\/(?:(?!xn--)[a-z\d-]{1,40}\.){1,5}[a-z]{2,20}(?=\/)(?:\/[\w~-][\w.~-]*)*\/?(?:\?[\w.~=&+%/-]*)?$/;

/** What `resolveLink` would give, for the whole URLs and the paths from the root that need no parser. */
export function plainUrl(reference: string, origin: string): string | undefined {
  const url = reference.startsWith("/") ? origin + reference : reference;
  return url.length <= MAX_URL_LENGTH && PLAIN.test(url) ? url : undefined;
}

/** Normalizes a URL that `parseSeedLine` has accepted. */
export function seedUrl(target: string): string {
  const { url } = resolveLink(target);
  if (url === undefined) throw new Error(`the plan holds a seed that is not a URL: ${target}`);
  return url;
}
