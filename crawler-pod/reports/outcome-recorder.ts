import type { Trap } from "../../crds/trap-reports.ts";
import type { Host } from "../frontier/host/host.ts";
import { isServerError } from "../frontier/retry.ts";
import type { Logs, Outcome } from "../logs/logs.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { type CrawlUri, isPlainGet } from "../uri/crawl-uri.ts";
import { counterFor, Status } from "../uri/status-codes.ts";
import { type CountedFailure, SeedOutcomes } from "./seed-outcomes.ts";

export type { SeedRecord } from "./seed-outcomes.ts";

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
  readonly seeds: SeedOutcomes;
  private readonly store: Store;
  private readonly keys: HostKeys;
  private readonly logs: Logs;
  private readonly stats: ShardStats;

  constructor(store: Store, keys: HostKeys, logs: Logs, stats: ShardStats) {
    this.store = store;
    this.keys = keys;
    this.logs = logs;
    this.stats = stats;
    this.seeds = new SeedOutcomes(store, keys, stats, () => this.crawl);
  }

  queued(uri: CrawlUri): void {
    if (this.isForJournal(uri)) this.logs.journal.queued(uri);
    if (uri.seed && !uri.revisit) this.seeds.queued(uri.url);
  }

  /** A seed that the scope rules out. */
  seedRejected(url: string, rule: string): void {
    this.seeds.rejected(url, `${rule} rejects it`);
  }

  /** A seed's first failure is told at once, since it may be a typing mistake. So is that of its robots.txt. */
  failing({ url, seed, hops, via }: CrawlUri, cause: string): void {
    const failing = seed ? url : hops === "P" ? via : undefined;
    if (failing === undefined || this.seeds.isArchived(failing)) return;
    this.stats.seedFailing(failing, seed || url.startsWith("dns:") ? cause : `robots.txt: ${cause}`);
  }

  /** For the share of requests that fail. */
  requested(time: number, failure?: string): void {
    this.stats.recentFetches.add(time, failure);
  }

  /** For a URI that has left its queue. `bytes` are those on the wire. */
  dequeued(host: Host, uri: CrawlUri, outcome: Outcome, slot: number, bytes = 0): void {
    this.count(host, uri, outcome, slot, bytes);
    if (this.isForJournal(uri)) this.logs.journal.ended(uri, outcome.status);
    if (uri.seed || uri.hops === "") this.stats.clearFailingSeeds((failing) => failing === uri.url);
    const failure = this.countFailure(outcome) ?? this.countReply(uri, outcome);
    if (uri.seed) this.seeds.ended(uri, outcome, failure);
    this.onDequeued(uri, outcome);
  }

  /** The same for what was never queued, such as lookups and logins. */
  finished(host: Host, uri: CrawlUri, outcome: Outcome, slot: number, bytes = 0): void {
    this.count(host, uri, outcome, slot, bytes);
    this.countFailure(outcome);
  }

  /** A download that is written as a revisit. */
  deduplicated({ counters }: Host, how: "duplicate" | "notModified", bytes: number): void {
    this.stats.deduplicated(how, bytes);
    counters.add(this.crawl, how === "duplicate" ? "duplicates" : how, 1);
    counters.add(this.crawl, `${how}Bytes`, bytes);
  }

  rendered(fault: string | undefined): void {
    this.stats.countRender(fault);
  }

  trapCut(trap: Trap): void {
    this.stats.countTrap(trap);
  }

  /** For the processors report. */
  processed(processor: string, amount = 0): void {
    this.stats.count("processor", processor, amount);
  }

  /** A crawl that is recovered from it would send a GET for each line. */
  private isForJournal(uri: CrawlUri): boolean {
    return this.keepsJournal && isPlainGet(uri) && !uri.wanted?.unarchived;
  }

  private count(host: Host, uri: CrawlUri, outcome: Outcome, slot: number, bytes: number): void {
    const { logs, stats, crawl } = this;
    const { status, mediaType = "no-type" } = outcome;
    logs.finished(uri, outcome, slot);
    stats.finish(status, bytes);
    stats.count("status", status, bytes);
    if (status === Status.RobotsForbid) host.counters.add(crawl, "robots", 1);
    if (status <= 0) return;
    stats.count("type", mediaType, bytes);
    if (status === Status.DnsSuccess) return;
    host.counters.add(crawl, "urls", 1);
    host.counters.add(crawl, "bytes", bytes);
    if (uri.source) this.countForSource(host.name, uri.source);
  }

  /** For an outcome with no reply. */
  private countFailure({ status, cause = `status ${status}` }: Outcome): CountedFailure | undefined {
    return counterFor(status) === "failed" ? ["failures", this.stats.countFailure("failures", cause)] : undefined;
  }

  private countReply({ url, hops, seed, robotsFor }: CrawlUri, outcome: Outcome): CountedFailure | undefined {
    const { stats } = this;
    const { status, cause = "", redirect } = outcome;
    if (robotsFor || status <= 0) return undefined;
    if (isServerError(status) && !url.startsWith("ftp:"))
      return ["serverErrors", stats.countFailure("serverErrors", cause)];
    if (seed && isRedirect(status)) stats.seedRedirected(url, redirect);
    if (!hops.endsWith("I") && !isRedirect(status)) stats.countPage();
    return undefined;
  }

  private countForSource(host: string, seed: string): void {
    const key = this.keys.source(host, seed);
    const before = this.store.get<SourceRecord>(key);
    const urls = before?.crawl === this.crawl ? before.urls : 0;
    this.store.put(key, { crawl: this.crawl, urls: urls + 1 } satisfies SourceRecord);
  }
}
