import { redirectUrl } from "../extract/header-links.ts";
import type { Reply } from "../http/reply.ts";
import { childOf, type CrawlUri, redirectsInARow } from "../uri/crawl-uri.ts";
import type { RobotsAnswer } from "./robots-cache.ts";
import { ALLOW_ALL, type RobotsRules } from "./robots-txt.ts";

const MAX_REDIRECTS = 5;

export type RobotsOutcome = { kind: "answer"; answer: RobotsAnswer } | { kind: "redirect"; uri: CrawlUri };

function answerOf(status: number, parsed: RobotsRules | undefined, obey: boolean): RobotsAnswer {
  if (status < 300) return parsed || !obey ? { rules: parsed ?? ALLOW_ALL } : { cause: "it cannot be read" };
  const unreachable = status >= 500 || status === 429;
  return unreachable && obey ? { cause: `the server answered ${status}` } : { rules: ALLOW_ALL };
}

/** What the last attempt at a robots.txt means under RFC 9309: an answer, or a URI to ask instead. */
export function robotsOutcome(
  uri: CrawlUri,
  { head }: Reply,
  parsed: RobotsRules | undefined,
  obey: boolean,
): RobotsOutcome {
  const target = redirectUrl(head, uri.url);
  if (target?.startsWith("http") && target !== uri.url && redirectsInARow(uri.hops) < MAX_REDIRECTS)
    return { kind: "redirect", uri: { ...childOf(uri, target, "R"), robotsFor: uri.robotsFor } };
  return { kind: "answer", answer: answerOf(head.status, parsed, obey) };
}
