import type { Host } from "../../frontier/host/host.ts";
import type { QueueHead } from "../../frontier/host/host-queue.ts";
import { isShardFault } from "../../storage/shard-fault.ts";
import { Status } from "../../uri/status-codes.ts";
import { hostOf } from "../../uri/url-parts.ts";
import type { Capture } from "../values/capture.ts";
import { recordAnswer } from "./record-answer.ts";
import { type AttemptTargets, recordAttempt } from "./record-attempt.ts";
import { recordFailure } from "./record-ending.ts";
import { recordFailed } from "./record-failed.ts";
import { type LoginTargets, recordLogin } from "./record-login.ts";
import { recordLookup } from "./record-lookup.ts";
import { recordFault, recordOutage } from "./record-own-trouble.ts";
import { unparkHost } from "./record-parking.ts";
import { recordProbe } from "./record-probe.ts";
import { recordReply, type ReplyTargets } from "./record-reply.ts";
import { answerRobots, queueRobots } from "./record-robots.ts";

export type RecordServices = AttemptTargets & ReplyTargets & LoginTargets;

/** The visit that the captures come from. */
interface Visited {
  host: Host;
  head: QueueHead;
  slot: number;
}

/**
 * The only stage that changes the frontier, the archives, the logs and the counters. It is synchronous, so a commit
 * holds all of the captures or none. They may be of any of this shard's hosts. It ends by giving the visited one back.
 */
export function record(captures: Capture[], { host, head, slot }: Visited, to: RecordServices): void {
  const { scheduler } = to.frontier;

  try {
    for (const capture of captures) {
      const name = capture.kind === "lookup" ? capture.host : hostOf(capture.uri.url);
      recordCapture(capture, scheduler.hostNamed(name), slot, to);
    }
  } catch (error) {
    if (isShardFault(error)) throw error;
    recordFault({ kind: "fault", ...head, error }, false, host, slot, to);
  }
  to.alerts.raiseFaults(head.uri.url, to.rules.timeGuard.takeAlerts());
  if (host.queue.fetchable === 0) unparkHost(host, to);
  if (captures.some(({ kind }) => kind === "robotsAwaited")) scheduler.deactivate(host);
  else scheduler.release(host);
}

function recordCapture(capture: Capture, host: Host, slot: number, to: RecordServices): void {
  switch (capture.kind) {
    case "reply":
      recordAttempt(capture.uri, capture.attempt, host, slot, to);
      recordAnswer(capture, host, to);
      return recordReply(capture, host, slot, to);
    case "failure":
      if (capture.attempt) recordAttempt(capture.uri, capture.attempt, host, slot, to);
      recordAnswer(capture, host, to);
      return recordFailure(capture, capture.outcome, host, slot, to);
    case "cutShort": {
      const { uri, lane, attempt } = capture;
      recordAttempt(uri, attempt, host, slot, to);
      return host.queue.replaceFirst(lane, { ...uri, attempts: (uri.attempts ?? 0) + 1, cutShort: true });
    }
    case "repeat":
      return recordAttempt(capture.uri, capture.attempt, host, slot, to);
    case "failed":
      recordAttempt(capture.uri, capture.attempt, host, slot, to);
      return recordFailed(capture, host, to);
    case "probe":
      return recordProbe(capture, host, slot, to);
    case "outage":
      return recordOutage(capture, host, to);
    case "fault":
      return recordFault(capture, true, host, slot, to);
    case "putAside":
      return to.frontier.putAside(host, capture);
    case "refusedAgain":
      to.frontier.remove(host, capture.lane);
      return to.outcomes.onDequeued(capture.uri, capture.outcome);
    case "aborted":
      host.rest.clearBackOff();
      return recordFailure(capture, { status: Status.AbortedByUser, cause: "a user aborted it" }, host, slot, to);
    case "lookup":
      return recordLookup(capture, host, slot, to);
    case "login":
      return recordLogin(capture, host, slot, to);
    case "robotsNeeded":
      return queueRobots(capture.uri, to);
    case "robotsAwaited":
      // The answer schedules the host again.
      return;
    case "robotsKnown":
      to.frontier.remove(host, capture.lane);
      if (capture.uri.wanted) to.answers.noteEnding(capture.uri, { status: Status.Unfetchable });
      return answerRobots(capture.uri, capture.answer, to);
  }
}
