import {
  addCounters,
  type Counters,
  isReport,
  NO_PROGRESS,
  type ShardAnswer,
  type ShardReport,
} from "../../crds/control.ts";
import type { JobSpec } from "../../crds/crawl-job.ts";
import type { JobStatus } from "../../crds/job-status.ts";
import type { Settings } from "../../crds/settings.ts";

/** All that the next step of a job depends on. */
export interface Situation {
  spec: Pick<JobSpec, "state" | "replicas" | "checkpoint" | "restore" | "patch" | "dedupAgainst">;
  revision: string;
  /** The id of that revision's patch, if it is not the spec's. */
  patch?: string;
  limits: Settings["limits"];
  /** The settings name a bucket. */
  uploads: boolean;
  previous: JobStatus;
  /** For each shard that has been started, its report or why there is none. */
  shards: ShardAnswer[];
  /** Its volumes are known to hold a crawl, even if its status is lost. */
  hasBegun?: boolean;
  /** The status of the job that spec.restore or spec.dedupAgainst names, if there is such a job. */
  source?: JobStatus;
  now: Date;
}

/** The reports of the first `count` shards, if every one of them has given one. */
export function reportsOf({ shards }: Situation, count: number): ShardReport[] | undefined {
  const reports = shards.slice(0, count).filter(isReport);
  return reports.length === count ? reports : undefined;
}

export function sumCounters(reports: ShardReport[]): Counters {
  return reports.map((report) => report.counters).reduce(addCounters, NO_PROGRESS);
}

/**
 * Whether each shard has committed all that each other has sent it. The reports need not be from one moment: the
 * first delivery to wake an idle shard after its report was sent before its sender's, and so would show here.
 */
export function nothingInTransit(reports: ShardReport[]): boolean {
  return reports.every(({ sent }, from) =>
    reports.every(({ received }, to) => (sent[to] ?? 0) === (received[from] ?? 0)),
  );
}
