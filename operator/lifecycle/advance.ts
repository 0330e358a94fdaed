import { isDeepStrictEqual } from "node:util";
import { countersAddUp, type Directive, isReport, participants, type ShardReport } from "../../crds/control.ts";
import { DEFAULTS_VERSION } from "../../crds/defaults.ts";
import type { JobStatus, Phase } from "../../crds/job-status.ts";
import { patchId } from "../../crds/patch.ts";
import type { Readiness } from "./conditions.ts";
import { archivedNothing } from "./ending.ts";
import { forceStop, forceStopUnknown } from "./forced-stop.ts";
import { decide, settledReports } from "./next-directive.ts";
import { areOutOfStep } from "./out-of-step.ts";
import { isPatchWanted, withPatchedState } from "./patching.ts";
import { wantedRestore } from "./restoring.ts";
import { reportsOf, type Situation } from "./situation.ts";

export interface Advance {
  phase: Phase;
  /** Unset until the shards have said what they last did. */
  directive?: Directive;
  /** How many shards must be up. */
  pods: number;
  /** Every shard has carried the directive out. */
  settled: boolean;
  obstacle?: Readiness;
  stopHeld?: JobStatus["stopHeld"];
}

/** Before the first directive. Generation 0 stands for a job that has not begun. */
function initialDirective({ spec, revision }: Situation): Directive {
  const layout = { shards: spec.replicas, generation: 0, volumes: [] };
  return { action: "Pause", epoch: 0, revision, revisedAt: 0, defaults: DEFAULTS_VERSION, ...layout };
}

function pauseAfter(directive: Directive): Directive {
  const epoch = directive.epoch + 1;
  return { ...directive, action: "Pause", ending: undefined, gather: undefined, absent: undefined, epoch };
}

/** An end that only the shards remember holds while its cause does: a local run with a higher limit goes on. */
function recoveredDirective({ spec, revision, patch }: Situation, directive: Directive): Directive {
  const { ending } = directive;
  const holds =
    ending === "StoppedByUser" ? spec.state === "Stopped" : ending === "Abandoned" || directive.revision === revision;
  return !ending || holds || isPatchWanted(patch, directive) ? directive : pauseAfter(directive);
}

/** `awaited` shards must answer before it is known. */
type CurrentDirective =
  { kind: "known"; directive: Directive } | { kind: "unknown"; awaited: number; newestSoFar: Directive };

/** The directive in force: the status's, or the newest that a shard has committed if the status was lost. */
function currentDirective(situation: Situation): CurrentDirective {
  const { previous, shards } = situation;
  const committed = shards.filter(isReport).flatMap((report) => report.directive ?? []);
  const [newest] = committed.toSorted((a, b) => b.epoch - a.epoch);
  if (previous.control && previous.control.epoch >= (newest?.epoch ?? 0))
    return { kind: "known", directive: previous.control };
  const directive = newest ? recoveredDirective(situation, newest) : initialDirective(situation);
  // Any shard that has not answered might hold a newer one.
  const awaited = newest ? participants(newest) : Math.max(directive.shards, shards.length);
  const reports = reportsOf(situation, awaited);
  if (!reports) return { kind: "unknown", awaited, newestSoFar: directive };
  if (directive.ending === "Abandoned" || directive.outOfStep || !areOutOfStep(reports))
    return { kind: "known", directive };
  return { kind: "known", directive: { ...pauseAfter(directive), outOfStep: true } };
}

function phaseOf(situation: Situation, directive: Directive, reports: ShardReport[] | undefined): Phase {
  const settled = reports !== undefined;
  const { spec, previous } = situation;
  const resizing = directive.resizeTo !== undefined || spec.replicas !== directive.shards;
  if (directive.action === "Restore" || directive.generation === 0) return "Pending";
  if (directive.action === "Stop") {
    if (wantedRestore(spec, directive) ?? isPatchWanted(situation.patch, directive)) return "Pending";
    // A shard that has lost its volume will never answer.
    if (directive.ending === "Abandoned") return "Failed";
    if (directive.absent) return "Stopped";
    if (!settled) return "Stopping";
    if (directive.ending === "StoppedByUser") return "Stopped";
    return archivedNothing(reports) ? "Failed" : "Succeeded";
  }
  if (directive.action === "Run") {
    if (directive.checkpoint?.done === false) return "Checkpointing";
    return resizing ? "Resizing" : settled || previous.startTime ? "Running" : "Pending";
  }
  if (directive.resizeTo !== undefined || (previous.phase === "Resizing" && !settled)) return "Resizing";
  // A pod that restarts into a paused job does not make it any less paused.
  return settled || previous.phase === "Paused" ? "Paused" : "Pausing";
}

function plain(directive: Directive): Directive {
  return JSON.parse(JSON.stringify(directive)) as Directive;
}

/** Pods that cannot start must not keep a job from being stopped. */
function awaitShards(situation: Situation, pods: number, newestSoFar: Directive): Advance {
  const { spec, shards, hasBegun } = situation;
  const pending = { phase: "Pending", pods, settled: false } as const;
  if (spec.state !== "Stopped") return pending;
  const stuck = shards.some((shard) => !isReport(shard) && shard.reason !== "Starting");
  if (stuck && !hasBegun && newestSoFar.epoch === 0) return { ...pending, phase: "Stopped" };
  const { held, directive } = forceStopUnknown(situation, newestSoFar, pods);
  return directive ? { ...pending, phase: "Failed", directive: plain(directive) } : { ...pending, stopHeld: held };
}

/** A restore has brought the claims but not what was on them. Beginning again would archive everything twice, in silence. */
function withEmptyVolumes({ spec, shards }: Situation, initial: Directive): Advance {
  const waiting = { pods: shards.length, settled: false };
  if (spec.state === "Stopped") {
    const volumes = shards.filter(isReport).map(({ volume }) => volume);
    const directive = { ...initial, action: "Stop", ending: "Abandoned", epoch: 1, generation: 1, volumes } as const;
    return { ...waiting, phase: "Failed", directive };
  }
  const message =
    "The job has begun before, and its volumes are empty. Put them back, or stop the job and create a new one";
  return { ...waiting, phase: "Pending", obstacle: { kind: "stalled", reason: "VolumeLost", message } };
}

/** The lifecycle of a job that has not ended, in a cluster or on a laptop. */
export function advance(asked: Situation): Advance {
  const given = { ...asked, patch: asked.patch ?? (asked.spec.patch && patchId(asked.spec.patch)) };
  const found = currentDirective(given);
  if (found.kind === "unknown") return awaitShards(given, found.awaited, found.newestSoFar);
  const current = found.directive;
  const situation = withPatchedState(given, current);
  const { spec } = situation;
  if (current.epoch === 0 && situation.hasBegun) return withEmptyVolumes(situation, current);
  const begun = current.generation === 0 && !wantedRestore(spec, current) ? { ...current, generation: 1 } : current;
  const { directive: decided, awaited = 0, obstacle } = decide(situation, begun);
  const { held: stopHeld, directive: next = decided } = forceStop(situation, decided);
  const revised = next.revision !== current.revision || current.epoch === 0;
  const revisedAt = revised
    ? Math.max(current.revisedAt + 1, Math.floor(situation.now.getTime() / 1000))
    : current.revisedAt;
  const directive = plain(
    isDeepStrictEqual(plain(next), plain(current)) ? current : { ...next, revisedAt, epoch: current.epoch + 1 },
  );
  const reports = settledReports(situation, directive);
  const pods = Math.max(participants(directive), awaited);
  const phase = phaseOf(situation, directive, reports);
  return { phase, directive, pods, settled: reports !== undefined, obstacle, stopHeld };
}

/** The reports whose counters add up to the job's. */
export function wholeReports(situation: Situation, directive: Directive | undefined): ShardReport[] | undefined {
  if (!directive) return undefined;
  const reports = reportsOf(situation, participants(directive));
  return reports && countersAddUp(directive, reports) ? reports : undefined;
}
