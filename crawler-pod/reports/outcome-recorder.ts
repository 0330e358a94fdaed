import type { Trap } from "../../crds/trap-reports.ts";
import type { Host } from "../frontier/host/host.ts";
import { isServerError } from "../frontier/retry.ts";
import type { Logs, Outcome } from "../logs/logs.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { counterFor, Status } from "../uri/status-codes.ts";

export interface SeedRecord {
  /** 0 while it is queued. */
  status: number;
  redirect?: string;
}

export interface SourceRecord {
  crawl: string;
  urls: number;
}

function isRedirect(status: number): boolean {
  return status >= 300 && status < 400 && status !== 304;
}

/** Enters each URI in the logs and in all that reports are made from, at once, so that they always agree. */
export class OutcomeRecorder {
  /** The identity of the crawl's first volume. */
  crawl = "";
  keepsJournal = true;
  onDequeued: (uri: CrawlUri, outcome: Outcome) => void = () => undefined;
  private readonly store: Store;
  private readonly keys: HostKeys;
  private readonly logs: Logs;
  private readonly stats: ShardStats;

  constructor(store: Store, keys: HostKeys, logs: Logs, stats: ShardStats) {
    this.store = store;
    this.keys = keys;
    this.logs = logs;
    this.stats = stats;
  }

  queued(uri: CrawlUri): void {
    if (this.keepsJournal) this.logs.journal.queued(uri);
    if (uri.seed && !uri.revisit) this.noteSeed(uri.url, { status: 0 });
  }

  /** A seed that the scope rules out. One that was queued under earlier rules keeps its row in the report. */
  seedRejected(url: string, rule: string): void {
    const cause = `${rule} rejects it`;
    this.stats.seedFailed(url, cause);
    if (this.store.get(this.keys.seed(url))) return;
    this.stats.countFailure("seedFailures", cause);
    this.noteSeed(url, { status: Status.OutOfScope });
  }

  /** A seed's first failure is told at once, since it may be a typing mistake. So is that of its robots.txt. */
  failing({ url, seed, hops, via }: CrawlUri, cause: string): void {
    if (seed) this.stats.seedFailing(url, cause);
    else if (hops === "P" && via) this.stats.seedFailing(via, url.startsWith("dns:") ? cause : `robots.txt: ${cause}`);
  }

  /** For the share of requests that fail. */
  requested(time: number, failure?: string): void {
    this.stats.recentFetches.add(time, failure);
  }

  /** For a URI that has left its queue. `bytes` are those on the wire. */
  dequeued(host: Host, uri: CrawlUri, outcome: Outcome, slot: number, bytes = 0): void {
    this.finished(host, uri, outcome, slot, bytes);
    if (this.keepsJournal) this.logs.journal.ended(uri, outcome.status);
    if (uri.seed) this.noteSeed(uri.url, { status: outcome.status, redirect: outcome.redirect });
    this.countResult(uri, outcome);
    this.onDequeued(uri, outcome);
  }

  /** The same for what was never queued, such as lookups and logins. */
  finished(host: Host, uri: CrawlUri, outcome: Outcome, slot: number, bytes = 0): void {
    const { logs, stats, crawl } = this;
    const { status, mediaType = "no-type" } = outcome;
    logs.finished(uri, outcome, slot);
    stats.finish(status, bytes);
    stats.count("status", status, bytes);
    if (status === Status.RobotsForbid) host.counters.add(crawl, "robots", 1);
    if (counterFor(status) === "failed") stats.countFailure("failures", outcome.cause ?? `status ${status}`);
    if (status <= 0) return;
    stats.count("type", mediaType, bytes);
    if (status === Status.DnsSuccess) return;
    host.counters.add(crawl, "urls", 1);
    host.counters.add(crawl, "bytes", bytes);
    if (uri.source) this.countForSource(host.name, uri.source);
  }

  /** A download that is written as a revisit. */
  deduplicated({ counters }: Host, how: "duplicate" | "notModified", bytes: number): void {
    this.stats.deduplicated(how, bytes);
    counters.add(this.crawl, how === "duplicate" ? "duplicates" : how, 1);
    counters.add(this.crawl, `${how}Bytes`, bytes);
  }

  trapCut(trap: Trap): void {
    this.stats.countTrap(trap);
  }

  /** For the processors report. */
  processed(processor: string, amount = 0): void {
    this.stats.count("processor", processor, amount);
  }

  private countResult({ url, hops, seed, revisit, robotsFor }: CrawlUri, { status, cause, redirect }: Outcome): void {
    const { stats } = this;
    if (robotsFor) return;
    if (seed || hops === "") stats.clearFailingSeeds((failing) => failing === url);
    if (seed && cause) stats.seedFailed(url, cause);
    if (seed && cause && !revisit) stats.countFailure("seedFailures", cause);
    if (status <= 0) return;
    if (seed && isRedirect(status)) stats.seedRedirected(url, redirect);
    if (isServerError(status) && !url.startsWith("ftp:")) stats.countFailure("serverErrors", cause ?? "");
    else if (!hops.endsWith("I") && !isRedirect(status)) stats.countPage();
  }

  private noteSeed(url: string, record: SeedRecord): void {
    this.store.put(this.keys.seed(url), record);
  }

  private countForSource(host: string, seed: string): void {
    const key = this.keys.source(host, seed);
    const before = this.store.get<SourceRecord>(key);
    const urls = before?.crawl === this.crawl ? before.urls : 0;
    this.store.put(key, { crawl: this.crawl, urls: urls + 1 } satisfies SourceRecord);
  }
}
