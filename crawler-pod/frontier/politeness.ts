import type { Settings } from "../../crds/settings.ts";
import type { Timing } from "../http/reply.ts";

/** The earliest time for the next request to a host. `askedMs` is a Crawl-delay or a Retry-After. */
export function nextRequestTime(
  settings: Settings["politeness"],
  { start, end }: Timing,
  askedMs = 0,
  bytes = 0,
): number {
  const { delayFactor, minDelay, maxDelay, minInterval, maxCrawlDelay, hostBandwidth } = settings;
  const interval = Math.max(minInterval, hostBandwidth && Math.round((1000 * bytes) / hostBandwidth));
  const proportional = Math.min(Math.round(delayFactor * (end - start)), maxDelay);
  return Math.max(end + Math.max(proportional, minDelay, Math.min(askedMs, maxCrawlDelay)), start + interval);
}

/** Reads a Retry-After, which is a number of seconds or a date. */
export function retryAfterMs(value: string | undefined, now: number): number {
  if (value === undefined) return 0;
  return /^\d+$/.test(value) ? Number(value) * 1000 : Math.max(0, Date.parse(value) - now || 0);
}

/** The same for a request that a render waits for. A slow server is still given as long as it took. */
export function nextWantedTime({ politeness, browser }: Settings, timing: Timing, askedMs = 0, bytes = 0): number {
  if (browser.embedDelay >= politeness.minDelay) return nextRequestTime(politeness, timing, askedMs, bytes);
  const shorter = { ...politeness, minDelay: browser.embedDelay, delayFactor: Math.min(1, politeness.delayFactor) };
  return nextRequestTime(shorter, timing, askedMs, bytes);
}
