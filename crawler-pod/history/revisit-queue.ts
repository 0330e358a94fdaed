import type { ShardStats } from "../stats/shard-stats.ts";
import { type HostKeys, partitionPrefix } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { PARTITIONS } from "../uri/partition.ts";

const MAX_DUE_AT_ONCE = 5000;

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

  constructor(store: Store, keys: HostKeys, stats: ShardStats) {
    this.store = store;
    this.keys = keys;
    this.stats = stats;
    this.earliest = Array<number>(PARTITIONS).fill(stats.live.counters.scheduled > 0 ? 0 : Infinity);
  }

  get next(): number {
    return Math.min(...this.earliest);
  }

  add(uri: CrawlUri, time: number): void {
    const key = this.keys.scheduled(uri.url, time);
    if (this.store.get(key)) return;
    this.store.put(key, uri);
    this.noteAdded(key);
  }

  /** For an entry that has been put in the store, here or by a resize. */
  noteAdded(key: string): void {
    this.uncommitted.add(key);
    this.stats.scheduleRevisits(1);
  }

  *takeDue(now: number): Generator<CrawlUri> {
    for (const key of this.uncommitted) {
      if (!this.store.isCommitted(key)) continue;
      const partition = Number.parseInt(key.slice(0, 3), 16);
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
