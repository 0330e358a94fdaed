// A stop waits for every shard to close its files, but not for ever: a pod may be on a dead node, or refused by a quota.
import { type Directive, isReport, participants, type ShardAnswer } from "../../crds/control.ts";
import type { JobStatus } from "../../crds/job-status.ts";
import { isFinal, stop } from "./next-directive.ts";
import { isPatchWanted, withPatchedState } from "./patching.ts";
import type { Situation } from "./situation.ts";

/** For a shard that is known to be in trouble, which may be one that passes. */
const TROUBLE_MS = 30_000;
/** The same in a resize or a restore, where giving up leaves no whole state. */
const TROUBLE_IN_MOTION_MS = 60_000;
/** For one that seems to be on its way. */
const SLOW_MS = 600_000;

/** Since when shards have held a stop up, or the directive that ends the job without them. */
interface HeldStop {
  held?: JobStatus["stopHeld"];
  directive?: Directive;
}

function indexesOf(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** Failing uploads keep a shard from nothing but settling in a stop. */
function isInTrouble(answer: ShardAnswer | undefined): boolean {
  const reason = isReport(answer) ? answer.fault?.reason : answer?.reason;
  return reason !== undefined && reason !== "Starting" && reason !== "UploadFailing";
}

/** One shard's trouble may be why the others are slow, as when a quota refuses the first pod and the rest are not tried. */
function waitFor(situation: Situation, holders: number[], troubleMs: number): HeldStop & { isOver: boolean } {
  const { previous, shards, now } = situation;
  const { since = now.toISOString(), inTroubleSince: began = now.toISOString() } = previous.stopHeld ?? {};
  const inTroubleSince = holders.some((index) => isInTrouble(shards[index])) ? began : undefined;
  const hasLasted = (ms: number, from = ""): boolean => now.getTime() - Date.parse(from) >= ms;
  return { held: { since, inTroubleSince }, isOver: hasLasted(troubleMs, inTroubleSince) || hasLasted(SLOW_MS, since) };
}

function abandon(directive: Directive, absent: number[]): Directive {
  return { ...stop(directive, "Abandoned").directive, absent };
}

export function forceStop(situation: Situation, directive: Directive): HeldStop {
  const { spec, shards } = situation;
  if (spec.state !== "Stopped" || isFinal(directive)) return {};
  // The job had stopped, and its pods are being started for a patch.
  if (directive.action === "Stop" && isPatchWanted(situation.patch, directive)) return {};
  if (withPatchedState(situation, directive) !== situation) return {};
  const inMotion = directive.action !== "Stop";
  const all = indexesOf(participants(directive));
  const holders = all.filter((index) => {
    const answer = shards[index];
    if (!isReport(answer)) return true;
    return answer.epoch !== directive.epoch || (inMotion && isInTrouble(answer));
  });
  if (holders.length === 0) return {};

  const { held, isOver } = waitFor(situation, holders, inMotion ? TROUBLE_IN_MOTION_MS : TROUBLE_MS);
  if (!isOver) return { held };
  if (inMotion) return { directive: abandon(directive, holders) };
  const isDone = (answer: ShardAnswer | undefined): boolean =>
    isReport(answer) && answer.settled && answer.directive?.action === "Stop";
  const othersAreDone = all.every((index) => holders.includes(index) || isDone(shards[index]));
  return othersAreDone ? { directive: { ...directive, ending: "StoppedByUser", absent: holders } } : { held };
}

/** The same for a job whose status is lost. What the missing shards last did is not known, nor which volumes they had. */
export function forceStopUnknown(situation: Situation, newestSoFar: Directive, count: number): HeldStop {
  const holders = indexesOf(count).filter((index) => !isReport(situation.shards[index]));
  const { held, isOver } = waitFor(situation, holders, TROUBLE_IN_MOTION_MS);
  if (!isOver) return { held };
  const { volumes, epoch, generation } = newestSoFar;
  const known = indexesOf(Math.max(count, volumes.length)).map((index) => volumes[index] ?? "");
  return {
    directive: abandon({ ...newestSoFar, volumes: known, epoch: epoch + 1, generation: generation || 1 }, holders),
  };
}
