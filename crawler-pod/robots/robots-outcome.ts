import { redirectTarget } from "../extract/header-links.ts";
import type { Reply } from "../http/reply.ts";
import { childOf, type CrawlUri, redirectsInARow } from "../uri/crawl-uri.ts";
import { resolveLink } from "../uri/resolve-link.ts";
import type { RobotsAnswer } from "./robots-cache.ts";
import { ALLOW_ALL, type RobotsRules } from "./robots-txt.ts";

const MAX_REDIRECTS = 5;

/** What the last attempt at a robots.txt means under RFC 9309: an answer, or a URI to ask instead. */
export function robotsOutcome(
  uri: CrawlUri,
  { head }: Reply,
  parsed: RobotsRules | undefined,
  obey: boolean,
): RobotsAnswer | CrawlUri {
  if (head.status < 300) return parsed || !obey ? { rules: parsed ?? ALLOW_ALL } : { cause: "it cannot be read" };
  const location = redirectTarget(head);
  const target = location === undefined ? undefined : resolveLink(location, uri.url);
  if (
    target &&
    "url" in target &&
    target.url.startsWith("http") &&
    target.url !== uri.url &&
    redirectsInARow(uri.hops) < MAX_REDIRECTS
  ) {
    return { ...childOf(uri, target.url, "R"), robotsFor: uri.robotsFor };
  }
  const unreachable = head.status >= 500 || head.status === 429;
  return unreachable && obey ? { cause: `the server answered ${head.status}` } : { rules: ALLOW_ALL };
}
