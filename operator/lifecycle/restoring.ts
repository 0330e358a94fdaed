import type { Checkpoint, Directive, ShardReport } from "../../crds/control.ts";
import { type JobSpec, restoreId } from "../../crds/crawl-job.ts";
import { hasEnded, wasAbandoned } from "../../crds/job-status.ts";
import { usableCheckpoints } from "./checkpointing.ts";
import type { Readiness } from "./conditions.ts";
import type { Situation } from "./situation.ts";

type Wanted = NonNullable<JobSpec["restore"]> & { historyOnly?: true };

/** The restore that the spec asks for and that has not been granted yet. */
export function wantedRestore(
  spec: Pick<JobSpec, "state" | "restore" | "dedupAgainst">,
  directive: Directive | undefined,
): Wanted | undefined {
  const { restore, state, dedupAgainst } = spec;
  if (state === "Stopped") return undefined;
  if (restore) return restoreId(restore) === directive?.restore?.id ? undefined : restore;
  return dedupAgainst && directive?.generation === 0
    ? { job: dedupAgainst, request: "history", historyOnly: true }
    : undefined;
}

function notFound({ checkpoint, job }: Wanted, known: Checkpoint[]): Readiness {
  const names = known.map(({ name }) => name).join(", ") || "none";
  const message = `spec.restore.checkpoint: ${job ?? "this job"} has no whole checkpoint named ${checkpoint} (it has: ${names})`;
  return { kind: "stalled", reason: "CheckpointNotFound", message };
}

export interface RestorePoint {
  kind: "point";
  shards: number;
  keepBefore: number;
}

/** Where another job's state is to be had, or why it is not. All of this job's own files are set aside. */
export function pointInOtherJob(wanted: Wanted, source: Situation["source"]): RestorePoint | Readiness {
  const field = wanted.historyOnly ? "spec.dedupAgainst" : "spec.restore.job";
  const waiting = (reason: string, text: string): Readiness => ({
    kind: "reconciling",
    reason,
    message: `${field}: ${text}`,
  });
  if (!source) return waiting("SourceNotFound", `there is no job named ${wanted.job}`);
  if (wanted.checkpoint !== undefined) {
    const found = source.checkpoints?.find(({ name }) => name === wanted.checkpoint);
    return found ? { kind: "point", shards: found.shards, keepBefore: 0 } : notFound(wanted, source.checkpoints ?? []);
  }
  if (!hasEnded(source.phase)) return waiting("SourceRunning", `waiting for ${wanted.job} to end`);
  if (source.control?.generation && !wasAbandoned(source))
    return { kind: "point", shards: source.control.shards, keepBefore: 0 };
  return { kind: "stalled", reason: "SourceUnusable", message: `${field}: ${wanted.job} left no whole state` };
}

/** Checked on every shard first: one that found its part missing later would leave the others rolled back alone. */
export function pointInOwnJob(wanted: Wanted, directive: Directive, reports: ShardReport[]): RestorePoint | Readiness {
  // A shard that is still restoring lists the later checkpoints that it is about to set aside.
  const last = directive.action === "Restore" ? (directive.restore?.keepBefore ?? 0) : Infinity;
  const usable = (reports[0] ? usableCheckpoints(directive, reports[0]) : []).filter(
    ({ number, shards }) =>
      number <= last &&
      reports.slice(0, shards).every(({ checkpoints }) => checkpoints.some((part) => part.number === number)),
  );
  const found = usable.find(({ name }) => name === wanted.checkpoint);
  return found ? { kind: "point", shards: found.shards, keepBefore: found.number } : notFound(wanted, usable);
}

export function restoreDirective(current: Directive, wanted: Wanted, { shards, keepBefore }: RestorePoint): Directive {
  const { epoch, revision, revisedAt, defaults, volumes, checkpoint } = current;
  return {
    action: "Restore",
    epoch,
    revision,
    revisedAt,
    defaults,
    shards,
    generation: current.generation + 1,
    volumes,
    // One that is half taken is given up: it lies after the restored one, and is set aside.
    checkpoint: checkpoint && { ...checkpoint, done: true },
    // A patch is granted once, whatever state it finds.
    patch: current.patch && { id: current.patch.id, done: true },
    restore: {
      id: restoreId(wanted),
      job: wanted.job,
      checkpoint: wanted.checkpoint,
      historyOnly: wanted.historyOnly,
      keepBefore,
    },
  };
}
