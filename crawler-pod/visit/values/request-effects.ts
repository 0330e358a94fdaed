import type { Settings } from "../../../crds/settings.ts";
import type { CookieJars } from "../../auth/cookie-jars.ts";
import type { AuthAnswer, AuthVerdict, HttpAuth } from "../../auth/http-auth.ts";
import type { RestFields } from "../../frontier/host/host-rest.ts";
import { nextRequestTime, retryAfterMs } from "../../frontier/politeness.ts";
import type { TransientFailure } from "../../frontier/retry.ts";
import type { FetchResult } from "../../http/reply.ts";
import { headerValues, type ReplyHead } from "../../http/reply-head.ts";
import type { Alert } from "../../limits/time-guard.ts";
import { ownCrawlDelay } from "../../robots/robots-policy.ts";
import type { RobotsContext } from "./robots-context.ts";

const PROXY_ALERT = "fetch.proxy";

export type AlertChange = { kind: "raise"; alert: Alert } | { kind: "clear"; key: string };

/** What the next request to a server needs to know of this one. */
export interface SessionChanges {
  url: string;
  /** The head whose cookies are to be kept. */
  cookiesFrom?: ReplyHead;
  answer?: AuthAnswer;
  verdict?: AuthVerdict;
}

/** What any request leaves behind, whatever becomes of its URI. */
export interface RequestEffects {
  rest: RestFields;
  session: SessionChanges;
  alerts: AlertChange[];
}

export function applySession(
  { url, cookiesFrom, answer, verdict }: SessionChanges,
  to: { cookies: CookieJars; auth: HttpAuth },
): void {
  if (cookiesFrom) to.cookies.take(url, cookiesFrom);
  if (answer) to.auth.countUse(answer);
  if (verdict) to.auth.handleChallenge(verdict);
}

function crawlDelayOf(url: string, settings: Settings, { permission, siteRules }: RobotsContext): number {
  if (url.startsWith("ftp:")) return 0;
  return (permission ? permission.crawlDelayMs : ownCrawlDelay(settings, siteRules)) ?? 0;
}

/** How long a host is left alone: for politeness, its Crawl-delay, its Retry-After, or the retry of a failure. */
export function restAfter(
  url: string,
  result: FetchResult,
  settings: Settings,
  robots: RobotsContext,
  failure?: TransientFailure,
): RestFields {
  const { timing } = result;
  const reply = result.kind === "reply" ? result : undefined;
  const [retryAfter] = failure && reply ? headerValues(reply.head, "retry-after") : [];
  const asked = Math.max(crawlDelayOf(url, settings, robots), retryAfterMs(retryAfter, timing.end));
  const polite = nextRequestTime(settings.politeness, timing, asked, reply?.wire.length);
  return { notBefore: Math.max(polite, timing.end + (failure?.retryInMs ?? 0)), backOff: failure?.cause };
}

export function proxyAlerts(result: FetchResult, { fetch }: Settings): AlertChange[] {
  if (result.kind === "reply") return fetch.proxy.url ? [{ kind: "clear", key: PROXY_ALERT }] : [];
  const alert = { key: PROXY_ALERT, message: `${PROXY_ALERT}: ${result.cause}` };
  return result.alert ? [{ kind: "raise", alert }] : [];
}
