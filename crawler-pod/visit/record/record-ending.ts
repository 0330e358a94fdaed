import type { CookieChecks } from "../../auth/cookie-checks.ts";
import { asAdded, isAdded, isAddedUnmarked } from "../../frontier/added-uris.ts";
import type { Host } from "../../frontier/host/host.ts";
import type { RevisitQueue } from "../../history/revisit-queue.ts";
import { afterVisit } from "../../history/revisit-wait.ts";
import type { Outcome } from "../../logs/logs.ts";
import type { Answers } from "../../renders/answers.ts";
import { isPost, untried } from "../../uri/crawl-uri.ts";
import { Status } from "../../uri/status-codes.ts";
import { originOf } from "../../uri/url-parts.ts";
import type { EndingUri } from "../values/capture.ts";
import { type UriSettings, uriSettings } from "../values/uri-settings.ts";
import { type EvidenceTargets, recordPassingOver } from "./record-evidence.ts";
import { answerRobots, type RobotsTargets } from "./record-robots.ts";

export interface EndingTargets extends RobotsTargets, EvidenceTargets {
  revisitQueue: RevisitQueue;
  cookieChecks: CookieChecks;
  answers: Answers;
}

/** Takes a URI out of its queue, and enters it in crawl.log and the counters. `bytes` are those on the wire. */
export function recordEnding(
  { uri, lane }: EndingUri,
  outcome: Outcome,
  bytes: number,
  host: Host,
  slot: number,
  { frontier, outcomes, robots, cookieChecks, answers }: EndingTargets,
): void {
  if (lane === undefined) outcomes.finished(host, uri, outcome, slot, bytes);
  else if (uri.wanted?.unarchived) {
    frontier.remove(host, lane);
    outcomes.processed("browser.refetch", bytes);
    answers.noteEnding(uri, outcome);
  } else {
    frontier.remove(host, lane);
    outcomes.dequeued(host, uri, outcome, slot, bytes);
    cookieChecks.noteEnding(uri);
  }

  if (!uri.robotsFor) robots.markUsed(originOf(uri.url));
  host.addresses.markUsed();
}

/** Ends a URI that has given nothing to archive. */
export function recordFailure(ending: EndingUri, outcome: Outcome, host: Host, slot: number, to: EndingTargets): void {
  const { uri, lane } = ending;
  const { status, cause } = outcome;
  if (status === Status.OutOfScope && lane !== undefined && isAddedUnmarked(uri))
    return host.queue.replaceFirst(lane, asAdded(uri));
  recordEnding(ending, outcome, 0, host, slot, to);
  if (uri.wanted?.unarchived) return;
  // What has been ruled out stays out. A failure may pass, and robots.txt may change.
  const ruledOut = status <= Status.OutOfScope && status !== Status.RobotsForbid;
  if (to.rules.revisits && !ruledOut) scheduleRevisit(uriSettings(to.rules, uri, uri.revisit?.reply), undefined, to);
  answerRobots(uri, { cause }, to);
  recordPassingOver(uri, outcome, to);
  // A later edit may bring it back into scope.
  if (status === Status.OutOfScope) to.frontier.forget(uri);
}

/** Puts a URI down for its next visit, if it is to have one. `digest` is unset if nothing came to compare. */
export function scheduleRevisit(
  { subject: { uri, reply }, settings }: UriSettings,
  digest: string | undefined,
  { revisitQueue, rules }: EndingTargets,
): void {
  // A URI that a cookie check has brought back was put down by its first fetch.
  if (!settings.revisit.enabled || uri.robotsFor || uri.refetches || isPost(uri)) return;
  // A patch may pass the scope for its own fetch only.
  if (uri.patch?.ignoreScope && !isAdded(uri) && !rules.timeGuard.batch(() => rules.inScope(uri)).accept) return;
  const { delay, revisit } = afterVisit(settings.revisit, uri.revisit, digest);
  revisitQueue.add({ ...untried(uri), patch: undefined, revisit: { ...revisit, reply } }, Date.now() + delay);
}
