import type { Host } from "../../frontier/host/host.ts";
import type { QueueHead } from "../../frontier/host/host-queue.ts";
import { Status } from "../../uri/status-codes.ts";
import { hostOf } from "../../uri/url-parts.ts";
import type { Capture } from "../values/capture.ts";
import { type AttemptTargets, recordAttempt } from "./record-attempt.ts";
import { recordFailure } from "./record-ending.ts";
import { type LoginTargets, recordLogin } from "./record-login.ts";
import { recordLookup } from "./record-lookup.ts";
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

  for (const capture of captures) {
    const name = capture.kind === "lookup" ? capture.host : hostOf(capture.uri.url);
    recordCapture(capture, scheduler.hostNamed(name), slot, to);
  }
  to.alerts.raiseFaults(head.uri.url, to.rules.timeGuard.takeAlerts());
  if (captures.some(({ kind }) => kind === "robotsAwaited")) scheduler.deactivate(host);
  else scheduler.release(host);
}

function recordCapture(capture: Capture, host: Host, slot: number, to: RecordServices): void {
  switch (capture.kind) {
    case "reply":
      recordAttempt(capture, host, slot, to);
      return recordReply(capture, host, slot, to);
    case "failure":
      recordAttempt(capture, host, slot, to);
      return recordFailure(capture, capture.outcome, host, slot, to);
    case "retry":
      recordAttempt(capture, host, slot, to);
      return host.queue.replaceFirst(capture.lane, { ...capture.uri, attempts: (capture.uri.attempts ?? 0) + 1 });
    case "repeat":
      return recordAttempt(capture, host, slot, to);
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
      return answerRobots(capture.uri, capture.answer, to);
  }
}
