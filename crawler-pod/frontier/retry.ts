// Which failures may pass, and how long each party is waited for.
import type { Settings } from "../../crds/settings.ts";
import type { FetchResult, Reply } from "../http/reply.ts";
import { headerValues } from "../http/reply-head.ts";
import { Status } from "../uri/status-codes.ts";

type Retry = Settings["retry"];

const GIVE_UP_AFTER_MS = 6 * 3_600_000;
const MAX_PROBE_INTERVAL_MS = 15 * 60_000;
const MIN_PROBE_INTERVAL_MS = 100;
/** For a host that has never answered, whatever the settings say, so that the dead hold nothing up. */
const UNANSWERED = { delayMs: 30_000, totalMs: 5 * 60_000, noSuchHostMs: 90_000 };
/** A user waits for a patch, and can give it again. */
const PATCH = { max: 2, delayMs: 5000, totalMs: 60_000 };

export interface TransientFailure {
  /**
   * `unavailable` is said of the whole server, by itself or by a gateway before it. `error` may be one page's.
   * `refusal` is a failure only if the host refuses what it has served before. `noRoom` is our volume's.
   */
  kind: "connection" | "unavailable" | "error" | "refusal" | "noRoom";
  cause: string;
}

export function isServerError(status: number): boolean {
  return status >= 500 || status === 408 || status === 429;
}

/** 520 to 524 are Cloudflare's for a server behind it that is down. */
function isUnavailable(status: number): boolean {
  return [408, 429, 502, 503, 504].includes(status) || (status >= 520 && status <= 524);
}

/** Cloudflare and AWS WAF mark their challenge pages. */
function isChallenge({ head }: Reply): boolean {
  return ["cf-mitigated", "x-amzn-waf-action"].some((name) => headerValues(head, name).length > 0);
}

/** What went wrong with a fetch in a way that may pass, if anything did. */
export function transientFailureOf(result: FetchResult): TransientFailure | undefined {
  if (result.kind === "failure") {
    const kind = result.status === Status.NoRoom ? "noRoom" : "connection";
    return result.final ? undefined : { kind, cause: result.cause };
  }
  const { status } = result.head;
  if (status === 200) return undefined;
  const cause = `the server answered ${status}`;
  if (status === 403) return { kind: "refusal", cause };
  if (isChallenge(result)) return { kind: "refusal", cause: `${cause} with a challenge page` };
  // 501 and 505 will be the same tomorrow.
  if (!isServerError(status) || status === 501 || status === 505) return undefined;
  return { kind: isUnavailable(status) ? "unavailable" : "error", cause };
}

/** The server stopped sending before the end of the body. */
export function wasCutShort({ cut }: Reply): boolean {
  return cut === "stalled" || cut === "disconnectTrunc";
}

export function giveUpAfterMs({ giveUpAfter, max, delay }: Retry): number {
  return giveUpAfter ?? Math.max(GIVE_UP_AFTER_MS, max * delay);
}

/** The wait before a parked host's next probe, after so many. */
export function probeIntervalMs({ delay }: Retry, probes: number): number {
  return Math.max(delay, Math.min(Math.max(delay, MIN_PROBE_INTERVAL_MS) * 2 ** probes, MAX_PROBE_INTERVAL_MS));
}

/** The settings for a host that has never answered. */
export function retryForUnanswered(retry: Retry, noSuchHost = false): Retry {
  const delay = Math.min(retry.delay, UNANSWERED.delayMs);
  const giveUpAfter = Math.min(giveUpAfterMs(retry), noSuchHost ? UNANSWERED.noSuchHostMs : UNANSWERED.totalMs);
  return { delay, giveUpAfter, max: Math.min(retry.max, Math.floor(giveUpAfter / Math.max(1, delay))) };
}

/** The settings for a patch's URIs. While the crawl goes on, they must not make it give a host up any sooner. */
export function retryForPatch(retry: Retry, alone: boolean): Retry {
  return {
    max: Math.min(retry.max, PATCH.max),
    delay: Math.min(retry.delay, PATCH.delayMs),
    giveUpAfter: Math.min(giveUpAfterMs(retry), alone ? PATCH.totalMs : Infinity),
  };
}
