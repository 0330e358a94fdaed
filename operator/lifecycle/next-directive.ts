import {
  type Directive,
  type Ending,
  isReport,
  participants,
  type ShardReport,
  VOLUME_FULL,
} from "../../crds/control.ts";
import { limitReached } from "../../crds/limits.ts";
import { completed, dueCheckpoint } from "./checkpointing.ts";
import type { Readiness } from "./conditions.ts";
import { beginPatch, isPatchOver, isPatchQueued, isPatchWanted, withPatchDone } from "./patching.ts";
import { pointInOtherJob, pointInOwnJob, restoreDirective, wantedRestore } from "./restoring.ts";
import { nothingInTransit, reportsOf, type Situation, sumCounters } from "./situation.ts";

export interface Decision {
  /** Its epoch is not set yet. */
  directive: Directive;
  /** Shards that must be up besides the directive's participants, before the next step can begin. */
  awaited?: number;
  /** Why the spec cannot be followed. */
  obstacle?: Readiness;
}

/** The participants' reports, if they have all carried the directive out. */
export function settledReports(situation: Situation, directive: Directive): ShardReport[] | undefined {
  const reports = reportsOf(situation, participants(directive));
  return reports?.every(({ epoch, settled }) => settled && epoch === directive.epoch) ? reports : undefined;
}

/** Notes the volumes of new shards. One that has changed is lost if it held a part of the crawl. */
function withVolumes({ shards }: Situation, directive: Directive): { directive: Directive; lost?: number } {
  const volumes = [...directive.volumes];
  const holders = directive.action === "Move" ? participants(directive) : directive.shards;
  let lost: number | undefined;
  for (const [index, shard] of shards.entries()) {
    if (!isReport(shard) || index > volumes.length || shard.volume === volumes[index]) continue;
    if (index < holders && volumes[index]) lost ??= index;
    else volumes[index] = shard.volume;
  }
  return { directive: { ...directive, volumes }, lost };
}

export function stop(directive: Directive, ending: Ending, gather = false): Decision {
  const stopped = { action: "Stop", resizeTo: undefined, ending, gather: gather || undefined } as const;
  return { directive: { ...withPatchDone(directive), ...stopped } };
}

/** The crawl cannot go on with the state that it has. */
function halt({ spec }: Situation, directive: Directive, reason: string, message: string): Decision {
  if (spec.state === "Stopped") return stop(directive, "Abandoned");
  return {
    directive: directive.action === "Run" ? { ...directive, action: "Pause" } : directive,
    obstacle: { kind: "stalled", reason, message },
  };
}

const OUT_OF_STEP =
  "The volumes hold the crawl as of different moments, so links between its pods would be lost. " +
  "Restore a checkpoint, or stop the job";

/** Nothing follows it but a restore. */
export function isFinal({ ending, absent }: Directive): boolean {
  return ending === "Abandoned" || absent !== undefined;
}

/** Starts the restore that the spec asks for once every shard is there for it, retired ones too. */
function beginRestore(situation: Situation, directive: Directive): Partial<Decision> | undefined {
  const wanted = wantedRestore(situation.spec, directive);
  if (!wanted) return undefined;
  const elsewhere = wanted.job === undefined ? undefined : pointInOtherJob(wanted, situation.source);
  if (elsewhere && elsewhere.kind !== "point") return { obstacle: elsewhere };
  const awaited = Math.max(directive.volumes.length, elsewhere?.shards ?? 0);
  const reports = reportsOf(situation, awaited);
  if (!reports) return { awaited };
  const point = elsewhere ?? pointInOwnJob(wanted, directive, reports);
  if (point.kind !== "point") return { awaited, obstacle: point };
  // A crawl that goes on under another name keeps its scope.
  const defaults = elsewhere && !wanted.historyOnly ? situation.source?.control?.defaults : directive.defaults;
  return { directive: restoreDirective({ ...directive, defaults }, wanted, point) };
}

function endingOf(situation: Situation, directive: Directive, reports: ShardReport[] | undefined): Ending | undefined {
  const { spec, revision, limits } = situation;
  if (spec.state === "Stopped") return "StoppedByUser";
  // An empty frontier means nothing until the shards have queued the seeds of the current revision.
  if (!reports || spec.state !== "Running" || directive.action !== "Run" || directive.revision !== revision)
    return undefined;
  if (wantedRestore(spec, directive)) return undefined;
  const total = sumCounters(reports);
  if (total.queued + total.scheduled === 0 && nothingInTransit(reports)) return "Exhausted";
  return limitReached(limits, total, Math.max(...reports.map((report) => report.crawlingMs)));
}

/** A patch under way holds an end back, but for a user's stop. When it is over, the end is decided anew. */
function afterPatch(
  situation: Situation,
  directive: Directive,
  reports: ShardReport[] | undefined,
): { current: Directive; ending?: Ending } {
  const ending = endingOf(situation, directive, reports);
  const { patch, action, revision } = directive;
  // A stop takes the place of a patch that is still waiting, as for a pod that cannot run.
  if (ending === "StoppedByUser" && situation.patch !== undefined && isPatchWanted(situation.patch, directive))
    return { current: { ...directive, patch: { id: situation.patch } }, ending };
  if (!patch || patch.done || ending === "StoppedByUser") return { current: directive, ending };
  const isRunning = action === "Run" && situation.spec.state === "Running" && revision === situation.revision;
  if (isRunning && isPatchOver(situation, directive, reports))
    return { current: withPatchDone(directive), ending: patch.whileStopped ? "StoppedByUser" : ending };
  return { current: { ...directive, patch: { ...patch, after: patch.after ?? ending } } };
}

/** In the middle of an upgrade they are not, and a pod of the first release would not know all that a host brings. */
function areOfOneRelease(reports: ShardReport[] | undefined): boolean {
  return new Set(reports?.map(({ results }) => results === undefined)).size === 1;
}

/** With every partition in its place: end, checkpoint, resize, or just run or pause. One thing at a time. */
function steady(situation: Situation, before: Directive, reports: ShardReport[] | undefined): Decision {
  const { spec, shards, revision } = situation;
  const { current, ending } = afterPatch(situation, before, reports);
  if (ending)
    return stop({ ...current, revision }, ending, situation.uploads && current.volumes.length > current.shards);

  const full = shards
    .slice(0, current.shards)
    .some((shard) => (isReport(shard) ? shard.fault : shard)?.reason === VOLUME_FULL);
  const action = spec.state === "Paused" || full ? "Pause" : "Run";
  const directive: Directive = { ...current, action, revision, resizeTo: undefined };
  const [first] = reportsOf(situation, current.shards) ?? [];
  if (full || current.checkpoint?.done === false || !isPatchQueued(situation, current)) return { directive };

  const checkpoint = first && current.action !== "Drain" && dueCheckpoint(situation, directive, first);
  if (checkpoint && spec.replicas === current.shards) return { directive: { ...directive, checkpoint } };
  if (spec.replicas === current.shards) return { directive };
  // The crawl goes on until the new pods are up, so that one which cannot start holds nothing up.
  const awaited = Math.max(spec.replicas, current.shards);
  if (areOfOneRelease(reportsOf(situation, awaited)) || current.resizeTo === spec.replicas) {
    return { directive: { ...directive, action: "Drain", resizeTo: spec.replicas } };
  }
  return { directive: checkpoint ? { ...directive, checkpoint } : directive, awaited };
}

function proceed(situation: Situation, current: Directive, reports: ShardReport[] | undefined): Decision {
  const { action, resizeTo = current.shards, generation } = current;
  const quiet = reports && nothingInTransit(reports);
  if (isFinal(current)) return { directive: current };
  if (current.outOfStep) return halt(situation, current, "VolumesOutOfStep", OUT_OF_STEP);
  if (action === "Stop" && isPatchWanted(situation.patch, current)) return { directive: current };
  // An edit may be what an upload that holds up the end needs, so the end is decided anew.
  if (action === "Stop" && !reports && current.revision !== situation.revision) {
    return steady(situation, { ...current, ending: undefined, gather: undefined }, undefined);
  }
  // A user has added URIs just as the last ones were finished.
  if (current.ending === "Exhausted" && reports && sumCounters(reports).queued > 0)
    return steady(situation, { ...current, ending: undefined, gather: undefined }, undefined);
  if (action === "Stop") return { directive: current };
  if (action === "Restore" && !reports) {
    const stuck = situation.shards.some((shard) => isReport(shard) && shard.fault);
    return stuck && situation.spec.state === "Stopped" ? stop(current, "Abandoned") : { directive: current };
  }
  if (action === "Drain" && quiet && situation.spec.state !== "Stopped")
    return { directive: { ...current, action: "Move" } };
  if (action !== "Move") return steady(situation, current, reports);
  if (!quiet) return { directive: current };
  // A directive of its own, so that every shard has entered the new generation before any further resize.
  return {
    directive: { ...current, action: "Pause", shards: resizeTo, resizeTo: undefined, generation: generation + 1 },
  };
}

function nextStep(situation: Situation, current: Directive): Decision {
  const { directive: known, lost } = withVolumes(situation, current);
  const isOver = isFinal(current) || (current.ending && wantedRestore(situation.spec, current));
  if (lost !== undefined && !isOver) {
    const message = `The volume of shard ${lost} has lost the crawl's state. Put it back, or stop the job`;
    return halt(situation, known, "VolumeLost", message);
  }

  const reports = settledReports(situation, current);
  const { checkpoint } = known;
  const taken = checkpoint && !checkpoint.done && reports?.[0];
  const directive = taken
    ? { ...known, checkpoint: completed(checkpoint, situation.spec.checkpoint.keep, taken) }
    : known;

  const restore = beginRestore(situation, directive);
  if (restore?.directive) return { directive: restore.directive };
  const patch = restore ? undefined : beginPatch(situation, directive);
  if (patch?.directive) return { directive: patch.directive };
  // A job that is to begin from a restore must not begin from its seeds meanwhile.
  const notBegun = restore && directive.generation === 0;
  return { ...(notBegun ? { directive } : proceed(situation, directive, reports)), ...patch, ...restore };
}

/** What the shards should do next, given what they are doing now. */
export function decide(situation: Situation, current: Directive): Decision {
  const decision = nextStep(situation, current);
  const { directive } = decision;
  // Only the newest plan is published, so a pod that restarts could not obey a directive of an older one.
  // A Stop keeps its revision, by which `proceed` knows that the end has to be decided anew.
  return directive.action === "Stop"
    ? decision
    : { ...decision, directive: { ...directive, revision: situation.revision } };
}
