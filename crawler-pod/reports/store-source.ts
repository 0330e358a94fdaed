import type { Directive } from "../../crds/control.ts";
import type { HostRecord } from "../frontier/host/host.ts";
import { queueLength } from "../frontier/host/host-queue.ts";
import type { KindRecord } from "../renders/page-kinds.ts";
import { emptyTotals } from "../stats/shard-stats.ts";
import { keys, KINDS } from "../storage/keys.ts";
import { scanPartitions } from "../storage/scan-partitions.ts";
import type { Store } from "../storage/store.ts";
import type { Load } from "./load.ts";
import type { SeedRecord, SourceRecord } from "./outcome-recorder.ts";
import { renderRowOf } from "./render-report.ts";
import type { ReportSource, Rows, Summary } from "./report-source.ts";

type RowOf<K extends keyof Rows> = (key: string, value: never, crawl: string | undefined) => Rows[K] | undefined;

const READERS: { [K in keyof Rows]: [kind: string, RowOf<K>] } = {
  hosts: [
    KINDS.host,
    (host, record: HostRecord, crawl) => {
      const own: Partial<HostRecord["counts"]> = record.counts?.crawl === crawl ? record.counts : {};
      const {
        urls = 0,
        bytes = 0,
        robots = 0,
        duplicates = 0,
        duplicateBytes = 0,
        notModified = 0,
        notModifiedBytes = 0,
        last = 0,
      } = own ?? {};
      const { notBefore, backOff, parked } = record;
      const queued = queueLength(record);
      if (urls + robots + queued === 0) return undefined;
      return {
        host,
        urls,
        bytes,
        robots,
        queued,
        duplicates,
        duplicateBytes,
        notModified,
        notModifiedBytes,
        last,
        notBefore,
        backOff: parked?.cause ?? backOff,
        parked: parked && { since: parked.since },
      };
    },
  ],
  seeds: [KINDS.seed, (seed, record: SeedRecord) => ({ seed, ...record })],
  pageKinds: [KINDS.pageKind, (_, record: KindRecord) => renderRowOf(record)],
  sources: [
    KINDS.source,
    (key, record: SourceRecord, crawl) => {
      const [host = "", source = ""] = key.split(" ");
      return record.crawl === crawl ? { source, host, urls: record.urls } : undefined;
    },
  ],
};

export function isRowKind(name: string): name is keyof Rows {
  return Object.hasOwn(READERS, name);
}

/** One shard's figures, as of its last commit. */
export function storeSource(store: Store, load?: () => Load | undefined): ReportSource {
  return {
    summary: (): Promise<Summary> =>
      Promise.resolve({ totals: store.get(keys.stats) ?? emptyTotals(), load: load?.() }),
    async *rows<K extends keyof Rows>(kind: K): AsyncGenerator<Rows[K][]> {
      const [letter, rowOf] = READERS[kind];
      const crawl = store.get<Directive>(keys.directive)?.volumes[0];
      for await (const page of scanPartitions<never>(store, letter))
        yield page.map(([key, value]) => rowOf(key, value, crawl)).filter((row) => row !== undefined);
    },
  };
}
