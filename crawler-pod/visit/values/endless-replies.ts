// Scripts ask for replies that are not meant to end. Each would hold its host for all of fetch.timeout.
import type { Settings } from "../../../crds/settings.ts";
import type { Limits } from "../../http/reply.ts";
import { framingOf, mediaTypeOf, type ReplyHead } from "../../http/reply-head.ts";
import type { CrawlUri } from "../../uri/crawl-uri.ts";
import { namesFile } from "../../uri/file-types.ts";
import { pathOf } from "../../uri/url-parts.ts";

const STREAM_MS = 3000;
const LONG_POLL_MS = 10_000;
/** For a body of undeclared length. */
const UNDECLARED = { timeout: 30_000, maxLength: 100 << 20 };

export function isStream(head: ReplyHead): boolean {
  return /^(text\/event-stream|multipart\/x-mixed-replace)$/i.test(mediaTypeOf(head));
}

/** A last try gets the job's own limit, in case the server is only slow. */
export function mayBeLongPoll({ url, request, expects, lastTry }: CrawlUri): boolean {
  return request !== undefined && request.body === undefined && !expects && !lastTry && !namesFile(pathOf(url));
}

export function withShortWait(settings: Settings): Settings {
  return { ...settings, fetch: { ...settings.fetch, idleTimeout: Math.min(settings.fetch.idleTimeout, LONG_POLL_MS) } };
}

/** In a job with a browser. A patch of what has been cut gets the job's own limits. */
export function limitsForScripts({ hops, wanted, patch }: CrawlUri, head: ReplyHead, limits: Limits): Limits {
  if (isStream(head)) return { ...limits, timeout: Math.min(limits.timeout, STREAM_MS) };
  const isOfScript = (wanted?.foundBy ?? wanted?.unarchived) !== undefined || hops.endsWith("X");
  if (!isOfScript || patch?.was || typeof framingOf(head) === "number") return limits;
  return {
    ...limits,
    timeout: Math.min(limits.timeout, UNDECLARED.timeout),
    maxLength: Math.min(limits.maxLength, UNDECLARED.maxLength),
  };
}
