import type { Settings } from "../../crds/settings.ts";
import type { FetchResult } from "../http/reply.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";

export interface TransientFailure {
  cause: string;
  /** How long to leave the host alone before the next attempt. Unset when the attempts are used up. */
  retryInMs?: number;
  /** It could mean that the whole server is down. */
  serverDown: boolean;
}

/** What went wrong with a fetch in a way that may pass, if anything did, and whether to retry it. */
export function transientFailureOf(
  uri: CrawlUri,
  result: FetchResult,
  retry: Settings["retry"],
): TransientFailure | undefined {
  const attempts = uri.attempts ?? 0;
  const retryInMs = attempts < retry.max ? retry.delay : undefined;
  if (result.kind === "failure") return result.final ? undefined : { cause: result.cause, retryInMs, serverDown: true };

  const { status } = result.head;
  if (status === 429 || status === 503 || (uri.robotsFor && status >= 500)) {
    return { cause: `the server answered ${status}`, retryInMs, serverDown: status === 503 };
  }
  // Some servers always send less than they declare, so a short body gets one quick second chance and is then kept.
  if ((result.cut === "stalled" || result.cut === "disconnectTrunc") && attempts === 0 && retry.max > 0) {
    return { cause: "the body was cut short", retryInMs: 0, serverDown: false };
  }
  return undefined;
}
