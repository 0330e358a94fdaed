import type { FailureGroup } from "../../crds/results.ts";
import { isServerError } from "../frontier/retry.ts";
import type { Outcome } from "../logs/logs.ts";
import type { CauseCounts } from "../stats/causes.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { urlKey } from "../storage/url-key.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { counterFor, Status } from "../uri/status-codes.ts";

/** The letter of the keys that hold a `Counted`. */
const COUNTED = "E";

export interface SeedRecord {
  /** 0 while it is queued. */
  status: number;
  redirect?: string;
}

/** Where a failure stands in the totals. */
export type CountedFailure = [group: FailureGroup, name: string];

/** What a seed's failures have added to the totals, so that it can be taken back, on whichever shard. */
interface Counted extends Partial<Record<FailureGroup, CauseCounts>> {
  crawl: string;
  /** How many shards have a line for it in their warnings. */
  listed?: number;
}

function isGood(status: number): boolean {
  return status > 0 && status < 400;
}

/** A good reply is better than an error page, and that is better than nothing. */
function rankOf(status: number): number {
  return Number(status > 0) + Number(isGood(status));
}

/** Keeps each seed's row, warning and counts at the best that any fetch of it has given. */
export class SeedOutcomes {
  private readonly store: Store;
  private readonly keys: HostKeys;
  private readonly stats: ShardStats;
  private readonly crawl: () => string;

  constructor(store: Store, keys: HostKeys, stats: ShardStats, crawl: () => string) {
    this.store = store;
    this.keys = keys;
    this.stats = stats;
    this.crawl = crawl;
  }

  has(url: string): boolean {
    return this.rowOf(url) !== undefined;
  }

  isArchived(url: string): boolean {
    return isGood(this.rowOf(url)?.status ?? 0);
  }

  queued(url: string): void {
    const status = this.rowOf(url)?.status ?? 0;
    if (status > 0) return;
    if (status < 0) this.keep(url, this.countedFor(url));
    this.store.put(this.keys.seed(url), { status: 0 } satisfies SeedRecord);
  }

  /** One that was queued under earlier rules keeps its row. */
  rejected(url: string, cause: string): void {
    if (!this.has(url)) return this.ended({ url, hops: "" }, { status: Status.OutOfScope, cause });
    if (this.isArchived(url)) return;
    const counted = this.countedFor(url);
    this.list(url, cause, counted);
    this.keep(url, counted);
  }

  /** `also` is where else the outcome has been counted as a failure. */
  ended({ url, refetches }: CrawlUri, { status, redirect, cause }: Outcome, also?: CountedFailure): void {
    const row = this.rowOf(url);
    const counted = this.countedFor(url);
    if (also) {
      const [group, name] = also;
      counted[group] = { ...counted[group], [name]: (counted[group]?.[name] ?? 0) + 1 };
    }
    // A redirect to a cookie check is not yet the seed's answer.
    const best = refetches && row?.redirect ? 0 : (row?.status ?? 0);
    if (rankOf(status) < rankOf(best)) return this.keep(url, counted);

    if (status !== 304 || !isGood(best)) this.store.put(this.keys.seed(url), { status, redirect } satisfies SeedRecord);
    if (isGood(status)) return this.takeBack(url, counted);
    if (cause !== undefined) {
      this.stats.uncountFailures("seedFailures", counted.seedFailures);
      counted.seedFailures = { [this.stats.countFailure("seedFailures", cause)]: 1 };
      this.unlist(url, counted);
      this.list(url, cause, counted);
    }
    this.keep(url, counted);
  }

  private takeBack(url: string, counted: Counted): void {
    const { stats } = this;
    for (const group of ["failures", "serverErrors", "seedFailures"] as const)
      stats.uncountFailures(group, counted[group]);
    this.unlist(url, counted);
    if (counted.listed) stats.seedFetchedHere(url);
    const key = urlKey(this.keys, COUNTED, url);
    if (this.store.get(key)) this.store.remove(key);
  }

  private list(url: string, cause: string, counted: Counted): void {
    const wasHere = this.stats.listedCauseOf(url) !== undefined;
    if (this.stats.seedFailed(url, cause) && !wasHere) counted.listed = (counted.listed ?? 0) + 1;
  }

  private unlist(url: string, counted: Counted): void {
    if (!counted.listed || this.stats.listedCauseOf(url) === undefined) return;
    this.stats.unlistSeed(url);
    counted.listed--;
  }

  private rowOf(url: string): SeedRecord | undefined {
    return this.store.get(this.keys.seed(url));
  }

  private keep(url: string, counted: Counted): void {
    this.store.put(urlKey(this.keys, COUNTED, url), counted);
  }

  private countedFor(url: string): Counted {
    const crawl = this.crawl();
    const stored = this.store.get<Counted>(urlKey(this.keys, COUNTED, url));
    // A job that is restored from another has that one's rows, and totals of its own.
    if (stored) return stored.crawl === crawl ? { ...stored } : { crawl };
    const status = this.rowOf(url)?.status ?? 0;
    return status === 0 || isGood(status) ? { crawl } : this.countedByEarlierVersion(url, status);
  }

  /** Its cause is known only from its warning or its status, and its counts only if they are on this shard. */
  private countedByEarlierVersion(url: string, status: number): Counted {
    const { stats } = this;
    const listed = stats.listedCauseOf(url);
    const cause = listed ?? (status > 0 ? `the server answered ${status}` : undefined);
    const inGroup = (group: FailureGroup): CauseCounts | undefined =>
      cause === undefined ? undefined : stats.oneCounted(group, cause);
    return {
      crawl: this.crawl(),
      listed: Number(listed !== undefined),
      seedFailures: inGroup("seedFailures"),
      failures: counterFor(status) === "failed" ? inGroup("failures") : undefined,
      serverErrors: isServerError(status) ? inGroup("serverErrors") : undefined,
    };
  }
}
