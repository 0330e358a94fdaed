import { type Counters, type Directive, type Ending, NO_PROGRESS } from "../../crds/control.ts";
import type { ShardReport, Trouble } from "../../crds/control.ts";
import type { JobSpec } from "../../crds/crawl-job.ts";
import type { JobStatus, Phase } from "../../crds/job-status.ts";
import { limitReached } from "../../crds/limits.ts";
import type { Settings } from "../../crds/settings.ts";

/** All that the next step of a job depends on. */
export interface Situation {
  state: JobSpec["state"];
  revision: string;
  limits: Settings["limits"];
  previous: JobStatus;
  /** For each shard, its report or why there is none. */
  shards: (ShardReport | Trouble)[];
}

export interface Advance {
  phase: Phase;
  directive: Directive;
  /** Every shard has carried the directive out. */
  settled: boolean;
}

export function isReport(shard: ShardReport | Trouble): shard is ShardReport {
  return "epoch" in shard;
}

export function sumCounters(reports: ShardReport[]): Counters {
  const total = { ...NO_PROGRESS };
  for (const { counters } of reports) {
    for (const name of Object.keys(total) as (keyof Counters)[]) total[name] += counters[name];
  }
  return total;
}

function allObey(shards: Situation["shards"], directive: Directive): boolean {
  return shards.every((shard) => isReport(shard) && shard.epoch === directive.epoch && shard.settled);
}

function endingOf({ state, revision, limits, previous: { control }, shards }: Situation): Ending | undefined {
  if (control?.ending) return control.ending;
  if (state === "Stopped") return "StoppedByUser";
  // An empty frontier means nothing until the shards have queued the seeds of the current revision.
  if (state !== "Running" || control?.revision !== revision || !allObey(shards, control)) return undefined;
  const reports = shards.filter(isReport);
  const total = sumCounters(reports);
  if (total.queued === 0) return "Exhausted";
  return limitReached(limits, total, Math.max(...reports.map((report) => report.crawlingMs)));
}

function directiveFor(situation: Situation): Directive {
  const { control } = situation.previous;
  const ending = endingOf(situation);
  const action = ending ? "Stop" : situation.state === "Paused" ? "Pause" : "Run";
  // A stopping job takes no more edits: new seeds would be queued and never fetched.
  const revision = control?.ending ? control.revision : situation.revision;
  if (control?.action === action && control.revision === revision) return control;
  // Above the shards' epochs too, so that after a lost status no old report is taken for an answer.
  const epoch = 1 + Math.max(control?.epoch ?? 0, ...situation.shards.filter(isReport).map((shard) => shard.epoch));
  return { action, epoch, revision, ...(ending && { ending }) };
}

function phaseOf({ previous, shards }: Situation, directive: Directive, settled: boolean): Phase {
  const started = previous.startTime !== undefined || shards.some(isReport);
  switch (directive.action) {
    case "Run":
      return settled || previous.startTime ? "Running" : "Pending";
    case "Pause":
      // A pod that restarts into a paused job does not make it any less paused.
      return settled || previous.phase === "Paused" ? "Paused" : started ? "Pausing" : "Pending";
    case "Stop": {
      // Pods that never could start have nothing to close.
      const neverStarts = !started && shards.every((shard) => !isReport(shard) && shard.reason !== "Starting");
      if (!settled && !neverStarts) return "Stopping";
      return directive.ending === "StoppedByUser" ? "Stopped" : "Succeeded";
    }
  }
}

/** The lifecycle of a job that has not ended, in a cluster or on a laptop. */
export function advance(situation: Situation): Advance {
  const directive = directiveFor(situation);
  const settled = allObey(situation.shards, directive);
  return { phase: phaseOf(situation, directive, settled), directive, settled };
}
