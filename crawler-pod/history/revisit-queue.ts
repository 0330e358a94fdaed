import type { ShardStats } from "../stats/shard-stats.ts";
import { type HostKeys, partitionOfKey, partitionPrefix } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { urlKey } from "../storage/url-key.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { PARTITIONS } from "../uri/partition.ts";

const MAX_DUE_AT_ONCE = 5000;
/** The letter of the keys that hold a `NextVisit`. */
const NEXT_VISIT = "T";

/** When a URL was last put down for, or that a user has ended its revisits. */
type NextVisit = number | "never";

function timeOf(key: string): number {
  return Number.parseInt(key.slice(4, 16), 16);
}

/** The URIs that wait for their next visit: on disk by partition and time, so that a resize moves them with the rest. */
export class RevisitQueue {
  private readonly store: Store;
  private readonly keys: HostKeys;
  private readonly stats: ShardStats;
  /** No partition has anything due before its time here. */
  private readonly earliest: number[];
  /** Keys that a scan cannot see yet. */
  private readonly uncommitted = new Set<string>();
  private holders = 0;

  constructor(store: Store, keys: HostKeys, stats: ShardStats) {
    this.store = store;
    this.keys = keys;
    this.stats = stats;
    this.earliest = Array<number>(PARTITIONS).fill(stats.live.counters.scheduled > 0 ? 0 : Infinity);
  }

  get next(): number {
    return Math.min(...this.earliest);
  }

  /** A URL that waits already keeps its time, so that an extra fetch begins no second series of visits. */
  add(uri: CrawlUri, time: number): void {
    const { store, keys } = this;
    const { url } = uri;
    const nextKey = urlKey(keys, NEXT_VISIT, url);
    const next = store.get<NextVisit>(nextKey);
    const key = keys.scheduled(url, time);
    if (next === "never" || store.get(key) || (next !== undefined && store.get(keys.scheduled(url, next)))) return;
    store.put(nextKey, time satisfies NextVisit);
    store.put(key, uri);
    this.noteAdded(key);
  }

  /** Says whether it was still waiting. */
  remove(url: string, time: number): boolean {
    const key = this.keys.scheduled(url, time);
    if (!this.store.get(key)) return false;
    this.store.remove(key);
    this.stats.scheduleRevisits(-1);
    // The partition is looked into again, so that `next` tells of no visit that will not be made.
    this.earliest[partitionOfKey(key)] = Math.min(this.earliest[partitionOfKey(key)] ?? 0, Date.now());
    return true;
  }

  /** For a URL that is still queued, and is not to be put down when it ends. */
  endVisits(url: string): void {
    this.store.put(urlKey(this.keys, NEXT_VISIT, url), "never" satisfies NextVisit);
  }

  allowVisits(url: string): void {
    const key = urlKey(this.keys, NEXT_VISIT, url);
    if (this.store.get<NextVisit>(key) === "never") this.store.remove(key);
  }

  /** Nothing falls due meanwhile, so a search of the hosts' queues and then of this one misses no URI. */
  async whileHeld<T>(search: () => Promise<T>): Promise<T> {
    this.holders++;
    try {
      return await search();
    } finally {
      this.holders--;
    }
  }

  /** For an entry that has been put in the store, here or by a resize. */
  noteAdded(key: string): void {
    this.uncommitted.add(key);
    this.stats.scheduleRevisits(1);
  }

  *takeDue(now: number): Generator<CrawlUri> {
    if (this.holders > 0) return;
    for (const key of this.uncommitted) {
      if (!this.store.isCommitted(key)) continue;
      const partition = partitionOfKey(key);
      this.earliest[partition] = Math.min(this.earliest[partition] ?? 0, timeOf(key));
      this.uncommitted.delete(key);
    }
    let room = MAX_DUE_AT_ONCE;
    for (const [partition, earliest] of this.earliest.entries()) {
      if (earliest > now || earliest === Infinity) continue;
      this.earliest[partition] = Infinity;
      const prefix = `${partitionPrefix(partition)}t`;
      for (const [rest, uri] of this.store.scan<CrawlUri>(prefix, earliest.toString(16).padStart(12, "0"))) {
        const key = prefix + rest;
        if (timeOf(key) > now || room-- <= 0) {
          this.earliest[partition] = timeOf(key);
          break;
        }
        if (!this.store.isCommitted(key)) continue;
        this.store.remove(key);
        this.stats.scheduleRevisits(-1);
        yield uri;
      }
    }
  }
}
