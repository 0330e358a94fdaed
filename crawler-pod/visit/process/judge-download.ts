// Decides whether a download ends its URI. Whose trouble a failure is, is found out afterwards.
import { retryForUnanswered, type TransientFailure, transientFailureOf, wasCutShort } from "../../frontier/retry.ts";
import { whyUnreachable } from "../../robots/robots-outcome.ts";
import { obeysSiteRules } from "../../robots/robots-policy.ts";
import { hasFailed, isPost } from "../../uri/crawl-uri.ts";
import { Status } from "../../uri/status-codes.ts";
import { originOf } from "../../uri/url-parts.ts";
import type { FailedCapture } from "../values/capture.ts";
import { mayBeLongPoll } from "../values/endless-replies.ts";
import type { FetchedDownload } from "../values/fetched.ts";
import { readSignature } from "../values/reply-signature.ts";
import { proxyFor } from "../values/request-effects.ts";

export const CHALLENGE: TransientFailure = {
  kind: "refusal",
  cause: "the server answers every URI with the same page",
};

export type Judgement =
  /** `failure` is set if it ends badly. */
  | { kind: "ends"; failure?: TransientFailure }
  | { kind: "cutShort" }
  | Pick<FailedCapture, "kind" | "failure" | "retry" | "robots" | "longPoll">;

/** A proxy makes up a 502, 503 or 504 for a host that it cannot reach. */
export function isFromHost({ step, result }: FetchedDownload): boolean {
  if (result.kind === "failure") return result.status === Status.NoRoom || (result.final === true && result.status > 0);
  const { url } = step.uri;
  return !(url.startsWith("http:") && proxyFor(url, step.settings) && [502, 503, 504].includes(result.head.status));
}

function judgeRobots(fetched: FetchedDownload): Judgement {
  const { step, result, afterHead } = fetched;
  const { uri, standing } = step;
  const hostIsDown = standing.parked && !standing.probePassed;
  let failure = transientFailureOf(result);
  // A block's 403 must not pass for "there are no rules".
  if (result.kind === "reply" && !(standing.block && hostIsDown && failure)) {
    const cause = obeysSiteRules(step.settings.robots) ? whyUnreachable(result) : undefined;
    failure = cause === undefined ? undefined : { kind: "unavailable", cause };
  }
  if (!failure) return { kind: "ends" };

  const origin = originOf(uri.url);
  const hasOldRules = step.robots.siteRules !== undefined && uri.robotsFor?.includes(origin);
  // One port's robots.txt does not hold up the pages of another.
  const othersGoOn = standing.servedOrigin !== undefined && !uri.lastTry;
  const answered = isFromHost(fetched);
  const retry = answered || standing.answered ? afterHead.settings.retry : retryForUnanswered(afterHead.settings.retry);
  if (answered && !hasOldRules && !othersGoOn) return { kind: "failed", failure, retry, robots: "parks" };
  if (hostIsDown || (!uri.lastTry && (uri.attempts ?? 0) < retry.max)) return { kind: "failed", failure, retry };
  return uri.lastTry || hasOldRules ? { kind: "ends", failure } : { kind: "failed", failure, retry, robots: "usedUp" };
}

async function failureOf({ step: { uri, standing }, result }: FetchedDownload): Promise<TransientFailure | undefined> {
  const failure = transientFailureOf(result);
  if (failure && failure.kind !== "refusal") return failure;
  // A host that is well may refuse what it likes, and one that has served nothing has not begun to.
  if (standing.probePassed || standing.servedOrigin === undefined) return undefined;
  const challenge = standing.block?.signature;
  if (failure || challenge === undefined || result.kind === "failure") return failure;
  return (await readSignature(uri.url, result)) === challenge ? CHALLENGE : undefined;
}

export async function judgeDownload(fetched: FetchedDownload): Promise<Judgement> {
  const { step, result } = fetched;
  const { uri, standing } = step;
  if (uri.robotsFor) return judgeRobots(fetched);
  const { retry } = fetched.afterHead.settings;
  const failure = await failureOf(fetched);
  // The server may have acted on it.
  if (isPost(uri) && (result.kind === "reply" || result.status !== Status.ConnectFailed))
    return { kind: "ends", failure };
  if (!failure) {
    // Some servers always send less than they declare, so a short body gets one quick second chance and is then kept.
    const again = result.kind === "reply" && wasCutShort(result) && !uri.cutShort && retry.max > 0;
    return { kind: again ? "cutShort" : "ends" };
  }
  const isLast = uri.lastTry && hasFailed(uri) && (standing.probePassed || !standing.parked);
  if (isLast) return { kind: "ends", failure };
  if (mayBeLongPoll(uri) && result.kind === "failure" && result.status === Status.Timeout)
    return { kind: "failed", failure, retry, longPoll: true };
  const answered = standing.answered || isFromHost(fetched);
  return { kind: "failed", failure, retry: answered ? retry : retryForUnanswered(retry) };
}
