import type { Settings } from "../../../crds/settings.ts";
import type { CookieJars } from "../../auth/cookie-jars.ts";
import type { AuthAnswer, AuthVerdict, HttpAuth } from "../../auth/http-auth.ts";
import { nextRequestTime, nextWantedTime, retryAfterMs } from "../../frontier/politeness.ts";
import { isServerError } from "../../frontier/retry.ts";
import type { FetchResult } from "../../http/reply.ts";
import { headerValues, type ReplyHead } from "../../http/reply-head.ts";
import type { Alert } from "../../limits/time-guard.ts";
import { ownCrawlDelay } from "../../robots/robots-policy.ts";
import { portOf } from "../../uri/url-parts.ts";
import type { RobotsContext } from "./robots-context.ts";

export type AlertChange = { kind: "raise"; alert: Alert } | { kind: "clear"; key: string };

/** What the next request to a server needs to know of this one. */
export interface SessionChanges {
  url: string;
  /** The head whose cookies are to be kept. */
  cookiesFrom?: ReplyHead;
  answer?: AuthAnswer;
  verdict?: AuthVerdict;
}

/** What a request says about when and where to send the next. */
export interface Contact {
  start: number;
  end: number;
  /** For politeness, the host's Crawl-delay or its Retry-After. */
  notBefore: number;
  /** The same for a request that a render waits for. */
  wantedFrom: number;
  politeness: Settings["politeness"];
  /** Unset if no server replied. `proxy` is empty if there was none. */
  reply?: { address: string; port: number; proxy: string };
  /** The server has said that the requests come too fast. */
  tooFast: boolean;
}

/** What any request leaves behind, whatever becomes of its URI. */
export interface RequestEffects {
  contact: Contact;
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

export function contactOf(url: string, result: FetchResult, settings: Settings, robots: RobotsContext): Contact {
  const { timing } = result;
  const { politeness } = settings;
  const reply = result.kind === "reply" ? result : undefined;
  const status = reply?.head.status ?? 0;
  const [retryAfter] = reply && isServerError(status) ? headerValues(reply.head, "retry-after") : [];
  const asked = Math.max(crawlDelayOf(url, settings, robots), retryAfterMs(retryAfter, timing.end));
  return {
    start: timing.start,
    end: timing.end,
    notBefore: nextRequestTime(politeness, timing, asked, reply?.wire.length),
    wantedFrom: nextWantedTime(settings, timing, asked, reply?.wire.length),
    politeness,
    reply: reply && { address: reply.address, port: portOf(url), proxy: proxyFor(url, settings) },
    tooFast: status === 429 || (status === 503 && retryAfter !== undefined),
  };
}

/** Empty if the request goes straight to its server. */
export function proxyFor(url: string, { fetch }: Settings): string {
  return url.startsWith("ftp:") ? "" : fetch.proxy.url;
}
