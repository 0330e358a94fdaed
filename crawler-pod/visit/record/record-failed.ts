// The first step after a failure that may pass: a probe, where one can show whose trouble it is.
import type { Settings } from "../../../crds/settings.ts";
import type { Host } from "../../frontier/host/host.ts";
import { FAILURES_IN_A_ROW, type HostTrouble } from "../../frontier/host/host-failures.ts";
import type { Parked } from "../../frontier/host/host-parking.ts";
import type { TransientFailure } from "../../frontier/retry.ts";
import type { OutcomeRecorder } from "../../reports/outcome-recorder.ts";
import type { CrawlUri } from "../../uri/crawl-uri.ts";
import { originOf } from "../../uri/url-parts.ts";
import type { FailedCapture } from "../values/capture.ts";
import { isRobotsProbe, probeTarget } from "../values/probe-target.ts";
import {
  countAttempt,
  countParking,
  parkHost,
  type ParkingTargets,
  retryOrPutAside,
  unparkHost,
} from "./record-parking.ts";
import { answerRobots, type RobotsTargets } from "./record-robots.ts";

export interface FailedTargets extends ParkingTargets, RobotsTargets {
  outcomes: OutcomeRecorder;
}

function troubleOf(host: Host, uri: CrawlUri, { kind, cause }: TransientFailure): HostTrouble {
  const trouble = { cause, origin: originOf(uri.url), probe: probeTarget(host, uri, kind) };
  return kind === "refusal" ? { ...trouble, blocked: true } : trouble;
}

export function recordFailed(capture: FailedCapture, host: Host, to: FailedTargets): void {
  const { uri, lane, failure, retry } = capture;
  if (failure.kind !== "refusal") to.outcomes.failing(uri, failure.cause);
  if (uri.robotsFor) return recordFailedRobots(capture, host, to);
  if (failure.kind === "noRoom") {
    // The host has answered.
    unparkHost(host, to);
    return retryOrPutAside(host, capture, retry, to);
  }
  if (failure.kind === "connection") host.addresses.doubt();
  if (host.parking.parked) return recordFailedWhileParked(capture, host, host.parking.parked, to);
  if (capture.longPoll) return retryOrPutAside(host, capture, { ...retry, max: 0 }, to);

  const trouble = troubleOf(host, uri, failure);
  const { probe } = trouble;
  if (!probe) return countAttempt(host, capture, trouble, retry, to);
  // A seed is all that there is of its site, and robots.txt may be served by what stands before the application.
  if (uri.seed && failure.kind === "unavailable" && isRobotsProbe(probe)) {
    host.queue.moveToBack(capture);
    return parkHost(host, { ...trouble, probe: undefined }, retry, to);
  }
  host.failures.setProbeDue({ ...trouble, probe, suspect: { url: uri.url, lane } });
  host.rest.setBackOff(failure.cause);
}

/** A few URIs are tried at each waking, if the probes pass: it may be those URIs that are broken, and not the host. */
function recordFailedWhileParked(capture: FailedCapture, host: Host, parked: Parked, to: FailedTargets): void {
  const { failure, retry } = capture;
  const { frontier } = to;
  const { probe } = parked;
  if (!host.failures.probePassed || !probe) {
    host.queue.moveToBack(capture);
    return parkHost(host, { ...parked, cause: failure.cause }, retry, to);
  }
  countParking(host, capture, to);
  if (frontier.parked.countTry(host) < Math.min(FAILURES_IN_A_ROW, host.queue.fetchable))
    return host.failures.setProbeDue({ ...parked, probe });
  // A host that answers its probes is not given up with URIs that were never tried.
  if (frontier.parked.isOverdue(host, parked.origin, retry)) {
    unparkHost(host, to);
    return host.failures.trustProbes();
  }
  host.queue.advanceAnyLink();
  parkHost(host, { ...parked, cause: failure.cause, blocked: undefined, signature: undefined }, retry, to);
}

function recordFailedRobots(capture: FailedCapture, host: Host, to: FailedTargets): void {
  const { uri, lane, failure, retry, robots } = capture;
  const { cause } = failure;
  if (robots === "parks")
    return parkHost(
      host,
      { cause: `robots.txt is unreachable: ${cause}`, origin: originOf(uri.url), robots: true },
      retry,
      to,
    );
  if (robots === "usedUp") {
    // It is not logged as ended, since it is asked for again for the last try of the URIs that need it.
    to.frontier.remove(host, lane);
    return answerRobots(uri, { cause }, to);
  }
  if (recordFailedPrerequisite(uri, failure, retry, host, to))
    host.queue.replaceFirst(lane, { ...uri, attempts: (uri.attempts ?? 0) + 1 });
}

/** For a robots.txt or a login, which nothing can go ahead of. Says whether the attempt counts. */
export function recordFailedPrerequisite(
  uri: CrawlUri,
  failure: TransientFailure,
  retry: Settings["retry"],
  host: Host,
  to: ParkingTargets,
): boolean {
  const { parked } = host.parking;
  if (parked && !host.failures.probePassed) {
    parkHost(host, parked, retry, to);
    return false;
  }
  unparkHost(host, to);
  if (failure.kind === "connection") host.addresses.doubt();
  const { probe, ...trouble } = troubleOf(host, uri, failure);
  host.failures.setProbeDue(probe && { ...trouble, probe, prerequisite: true });
  host.rest.extend(Date.now() + retry.delay, failure.cause);
  return true;
}
