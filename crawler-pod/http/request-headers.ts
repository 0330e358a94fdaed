import { TRAWL_VERSION } from "../../crds/resource.ts";
import type { Settings } from "../../crds/settings.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";

const ACCEPT = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8";
const ACCEPT_ENCODING = "gzip, br, zstd";

export type Headers = Record<string, string | undefined>;

export function userAgentOf({ agent, contactUrl = "", userAgent }: Settings["identity"]): string {
  return userAgent.replace(/\{(agent|version|contactUrl)\}/g, (_, name) =>
    name === "agent" ? agent : name === "version" ? TRAWL_VERSION : contactUrl,
  );
}

/** As in a browser, the address of an https page is not told to a plain http server. */
function refererOf({ url, via, robotsFor }: CrawlUri): string | undefined {
  return via && !robotsFor && (via.startsWith("http:") || (via.startsWith("https:") && url.startsWith("https:")))
    ? via
    : undefined;
}

type Laid = Map<string, [name: string, value: string]>;

/** A later header takes the place of an earlier one of its name, except that cookies add up. */
function layOver(headers: Laid, more: Headers): Laid {
  for (const name in more) {
    const value = more[name];
    if (value === undefined) continue;
    const key = name.toLowerCase();
    const earlier = key === "cookie" ? headers.get(key)?.[1] : undefined;
    headers.set(key, [name, earlier && value ? `${earlier}; ${value}` : value]);
  }
  return headers;
}

const constant = new WeakMap<Settings["identity"], Laid>();

/** Names and values in turn. */
export function requestHeaders(uri: CrawlUri, { identity, fetch }: Settings, ...more: Headers[]): string[] {
  const own =
    constant.get(identity) ??
    layOver(new Map(), { "User-Agent": userAgentOf(identity), From: identity.from, Accept: ACCEPT });
  constant.set(identity, own);
  const optional = {
    "Accept-Encoding": fetch.compression ? ACCEPT_ENCODING : undefined,
    Referer: fetch.referer ? refererOf(uri) : undefined,
  };
  const list: string[] = [];
  for (const [name, value] of [optional, fetch.headers, ...more].reduce(layOver, new Map(own)).values())
    if (value) list.push(name, value);
  return list;
}
