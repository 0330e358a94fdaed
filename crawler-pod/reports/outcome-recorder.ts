import type { HostCounts, HostQueue } from "../frontier/host-queue.ts";
import type { Outcome } from "../logs/logs.ts";
import type { ShardState } from "../shard/shard-state.ts";
import { countIn } from "../stats/breakdown.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { Status } from "../uri/status-codes.ts";

export interface SeedRecord {
  /** 0 while it is queued. */
  status: number;
  redirect?: string;
}

export interface SourceRecord {
  crawl: string;
  urls: number;
}

/** Enters each URI in the logs and in all that reports are made from, at once, so that they always agree. */
export class OutcomeRecorder {
  /** The identity of the crawl's first volume. */
  crawl = "";
  keepsJournal = true;
  private readonly state: ShardState;
  private readonly keys: HostKeys;

  constructor(state: ShardState, keys: HostKeys) {
    this.state = state;
    this.keys = keys;
  }

  queued(uri: CrawlUri): void {
    if (this.keepsJournal) this.state.logs.journal.queued(uri);
    if (uri.seed && !uri.revisit) this.seed(uri.url, { status: 0 });
  }

  seed(url: string, record: SeedRecord): void {
    this.state.folder.store.put(this.keys.seed(url), record);
  }

  /** A seed that the scope rules out, unless it was queued under earlier rules. */
  seedRejected(url: string): void {
    if (!this.state.folder.store.get(this.keys.seed(url))) this.seed(url, { status: Status.OutOfScope });
  }

  /** For a URI that has left its queue. `bytes` are those on the wire. */
  dequeued(queue: HostQueue, uri: CrawlUri, outcome: Outcome, slot: number, bytes = 0): void {
    this.finished(queue, uri, outcome, slot, bytes);
    if (this.keepsJournal) this.state.logs.journal.ended(uri, outcome.status);
    if (uri.seed) this.seed(uri.url, { status: outcome.status, redirect: outcome.redirect });
  }

  /** The same for lookups and logins, which are never queued. */
  finished(queue: HostQueue, uri: CrawlUri, outcome: Outcome, slot: number, bytes = 0): void {
    const { logs, stats, folder } = this.state;
    const { status, mediaType = "no-type" } = outcome;
    logs.finished(uri, outcome, slot);
    stats.finish(status, bytes);
    countIn(stats.live.breakdown, "status", status, bytes);
    if (status === Status.RobotsForbid) this.add(queue, "robots", 1);
    if (status <= 0) return;
    countIn(stats.live.breakdown, "type", mediaType, bytes);
    if (status === Status.DnsSuccess) return;
    this.add(queue, "urls", 1);
    this.add(queue, "bytes", bytes);
    if (!uri.source) return;
    const key = this.keys.source(queue.name, uri.source);
    const before = folder.store.get<SourceRecord>(key);
    folder.store.put(key, {
      crawl: this.crawl,
      urls: (before?.crawl === this.crawl ? before.urls : 0) + 1,
    } satisfies SourceRecord);
  }

  /** A download that is written as a revisit. */
  saved(queue: HostQueue, how: "duplicate" | "notModified", bytes: number): void {
    this.state.stats.saved(how, bytes);
    this.add(queue, how === "duplicate" ? "duplicates" : how, 1);
    this.add(queue, `${how}Bytes`, bytes);
  }

  /** For the processors report. */
  processed(processor: string, amount = 0): void {
    countIn(this.state.stats.live.breakdown, "processor", processor, amount);
  }

  private add(queue: HostQueue, name: keyof HostCounts, amount: number): void {
    const { record } = queue;
    if (record.counts?.crawl !== this.crawl) record.counts = { crawl: this.crawl, last: 0 };
    record.counts[name] = (record.counts[name] ?? 0) + amount;
    if (name !== "urls" && name !== "robots") return;
    record.counts.last = Date.now();
    queue.save();
  }
}
