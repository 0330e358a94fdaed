import type { HostCounts } from "../frontier/host/host-counters.ts";
import type { Totals } from "../stats/shard-stats.ts";
import type { Load, QueueState } from "./load.ts";
import type { SeedRecord } from "./outcome-recorder.ts";
import type { RenderRow } from "./render-report.ts";

/** The lists that are too long to hold in memory. Each row is in one shard. */
export interface Rows {
  hosts: Required<HostCounts> & QueueState & { last: number };
  seeds: SeedRecord & { seed: string };
  sources: { source: string; host: string; urls: number };
  pageKinds: RenderRow;
}

export interface Summary {
  totals: Totals;
  /** Unset where no crawl is under way. */
  load?: Load;
}

/** What reports are made from: one shard, or all of a job's. */
export interface ReportSource {
  summary(): Promise<Summary>;
  /** In pages, in no order. */
  rows<K extends keyof Rows>(kind: K): AsyncIterable<Rows[K][]>;
}
