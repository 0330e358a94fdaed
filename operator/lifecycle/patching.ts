// A patch is granted once, like a restore. One that comes after the end starts the pods again, for its URIs alone.
import { type Directive, isPatchOnly, type ShardReport } from "../../crds/control.ts";
import type { Readiness } from "./conditions.ts";
import { nothingInTransit, reportsOf, type Situation } from "./situation.ts";

const UNSUPPORTED: Readiness = {
  kind: "stalled",
  reason: "PatchUnsupported",
  message: "spec.patch: the job's pods are of a release that cannot patch. Delete them, which loses nothing",
};

/** Whether a patch, by its id, has yet to be granted. Nothing follows a stop that has lost shards. */
export function isPatchWanted(id: string | undefined, directive: Directive | undefined): boolean {
  if (id === undefined || !directive?.generation || id === directive.patch?.id) return false;
  return directive.ending !== "Abandoned" && directive.absent === undefined;
}

export function isPatching({ patch }: Directive): boolean {
  return patch !== undefined && !patch.done;
}

/** A job that is Stopped is patched all the same. It is taking spec.patch out that stops that. */
export function withPatchedState(situation: Situation, directive: Directive): Situation {
  const { spec, patch: id } = situation;
  const isUnderWay = isPatching(directive) && directive.patch?.whileStopped === true && id !== undefined;
  return spec.state === "Stopped" && isUnderWay ? { ...situation, spec: { ...spec, state: "Running" } } : situation;
}

/** Grants the plan's patch once every shard is there and knows what one is. */
export function beginPatch(
  situation: Situation,
  directive: Directive,
): { directive?: Directive; obstacle?: Readiness } | undefined {
  const { patch: id, spec } = situation;
  const { action, shards, ending } = directive;
  if (id === undefined || !isPatchWanted(id, directive) || directive.outOfStep) return undefined;
  // A job that is being stopped gets there first, and so does a resize or a restore.
  const isSteady = (action === "Run" || action === "Pause") && spec.state !== "Stopped";
  const reports = isSteady || action === "Stop" ? reportsOf(situation, shards) : undefined;
  if (!reports) return undefined;
  if (reports.some(({ patch }) => !patch)) return { obstacle: UNSUPPORTED };
  const earlier = isPatching(directive) ? directive.patch : undefined;
  const whileStopped = (ending ? spec.state === "Stopped" : earlier?.whileStopped) || undefined;
  const patch = { id, after: whileStopped ? "StoppedByUser" : (ending ?? earlier?.after), whileStopped };
  const next = spec.state === "Paused" ? "Pause" : "Run";
  return { directive: { ...directive, action: next, ending: undefined, gather: undefined, patch } };
}

/** One that has left the plan is not waited for, since a shard can no longer read it. */
function hasQueued({ patch: planned }: Situation, { patch: granted }: Directive, { patch }: ShardReport): boolean {
  return planned !== granted?.id || patch?.id === granted?.id;
}

/** Whether every shard has queued its part, so that partitions may move without a gap being passed by. */
export function isPatchQueued(situation: Situation, directive: Directive): boolean {
  if (!isPatching(directive)) return true;
  return reportsOf(situation, directive.shards)?.every((report) => hasQueued(situation, directive, report)) ?? false;
}

/** `reports` are those of shards that have carried the directive out. */
export function isPatchOver(situation: Situation, directive: Directive, reports: ShardReport[] | undefined): boolean {
  if (!reports?.every((report) => hasQueued(situation, directive, report) && !report.patch?.queued)) return false;
  // While the crawl goes on, links are always in transit.
  return isPatchOnly(directive) ? nothingInTransit(reports) : reports.every(({ patch }) => !patch?.sending);
}

export function withPatchDone(directive: Directive): Directive {
  return directive.patch ? { ...directive, patch: { ...directive.patch, done: true } } : directive;
}
