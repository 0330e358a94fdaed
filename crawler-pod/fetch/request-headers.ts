import { TRAWL_VERSION } from "../../crds/resource.ts";
import type { Settings } from "../../crds/settings.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";

const ACCEPT = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8";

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

/** Names and values in turn. A later header takes the place of an earlier one of its name, except that cookies add up. */
export function requestHeaders(uri: CrawlUri, { identity, fetch }: Settings, ...more: Headers[]): string[] {
  const own = {
    "User-Agent": userAgentOf(identity),
    From: identity.from,
    Accept: ACCEPT,
    Referer: fetch.referer ? refererOf(uri) : undefined,
  };
  const headers = new Map<string, [string, string]>();
  for (const [name, value] of [own, fetch.headers, ...more].flatMap((some: Headers) => Object.entries(some))) {
    const key = name.toLowerCase();
    const earlier = key === "cookie" ? headers.get(key)?.[1] : undefined;
    if (value !== undefined) headers.set(key, [name, earlier && value ? `${earlier}; ${value}` : value]);
  }
  return [...headers.values()].filter(([, value]) => value).flat();
}
