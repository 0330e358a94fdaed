import type { ShardStats } from "../stats/shard-stats.ts";
import { type HostKeys, keys as shardKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { Host, HostRecord } from "./host/host.ts";
import { isPatchLane, laneOf, type LaneNumber, type QueueHead } from "./host/host-queue.ts";
import { HostScheduler, type SchedulerSettings } from "./host-scheduler.ts";
import { LastTries } from "./last-tries.ts";
import { OwnNetwork } from "./own-network.ts";
import { ParkedHosts } from "./parked-hosts.ts";
import { QueuePaces } from "./queue-paces.ts";
import { SeenSet } from "./seen-set.ts";

/** How many of the queued URIs are a patch's. */
export function patchUrisIn(store: Store): number {
  return store.get(shardKeys.patchUris) ?? 0;
}

/** The part of a rulebook that the frontier needs. */
export interface FrontierRules {
  base: SchedulerSettings;
  canonical(url: string): string;
}

/** The URIs still to be fetched, and the memory of those that were. */
export class Frontier {
  readonly scheduler: HostScheduler;
  readonly network: OwnNetwork;
  readonly parked: ParkedHosts;
  readonly seen: SeenSet;
  readonly paces = new QueuePaces((name) => this.scheduler.hostNamed(name));
  onQueued: (uri: CrawlUri) => void = () => undefined;
  private readonly store: Store;
  private readonly keys: HostKeys;
  private readonly lastTries: LastTries;
  private readonly stats: ShardStats;
  private rules: FrontierRules;

  constructor(store: Store, keys: HostKeys, stats: ShardStats, rules: FrontierRules, onReady: () => void) {
    this.scheduler = new HostScheduler(store, keys, rules.base, onReady);
    this.network = new OwnNetwork(store);
    this.parked = new ParkedHosts(store, this.network);
    this.lastTries = new LastTries(store);
    this.store = store;
    this.keys = keys;
    this.seen = new SeenSet(store, keys, (url) => this.rules.canonical(url));
    this.stats = stats;
    this.rules = rules;
  }

  configure(rules: FrontierRules): void {
    this.rules = rules;
    this.scheduler.configure(rules.base);
    this.network.forgetOutages();
  }

  /** Queues a URI unless it has been queued before. A robots.txt and a revisit always are. Says whether it was. */
  admit(uri: CrawlUri, again = false): boolean {
    if (!uri.robotsFor && !uri.revisit && !this.seen.add(uri) && !again) return false;
    const host = this.scheduler.hostNamed(hostOf(uri.url));
    const onlyRetries = host.queue.readyAt > 0;
    host.queue.push(uri);
    this.stats.queue(1);
    this.countQueued(laneOf(uri), 1);
    if (onlyRetries || uri.patch || uri.wanted) this.scheduler.reschedule(host);
    else this.scheduler.schedule(host);
    this.onQueued(uri);
    return true;
  }

  /** Takes a URI out of its queue, and so out of the count of those discovered until it is counted as finished. */
  remove({ queue }: Host, lane: LaneNumber, place = queue.firstPlace(lane)): void {
    queue.remove(lane, place);
    this.stats.queue(-1);
    this.countQueued(lane, -1);
  }

  /** Keeps the count of a patch's URIs, also for those that a resize moves. */
  countQueued(lane: number, count: number): void {
    if (isPatchLane(lane)) this.store.put(shardKeys.patchUris, patchUrisIn(this.store) + count);
  }

  /** The URI stays queued, and gets one more try when the crawl has nothing else to do. */
  putAside(host: Host, head: QueueHead): void {
    host.queue.putAside(head);
    this.lastTries.add(host.name);
  }

  /** Queues some of the URIs that were put aside. Once `begin` has been true, further calls queue the rest. */
  queueLastTries(begin: boolean): void {
    for (const name of this.lastTries.take(begin)) {
      // A resize leaves the names of hosts that have moved away in the list, and those have no record here.
      const host = this.scheduler.hostNamed(name);
      if (!host.queue.hasPutAside) continue;
      host.queue.beginLastTries();
      this.scheduler.schedule(host);
    }
  }

  /** For a host that a resize takes away. */
  letGo(name: string): void {
    const host = this.scheduler.hostNamed(name);
    this.scheduler.endRestOnDisk(host);
    this.parked.letGo(host);
  }

  /** Takes on a host that a resize brings. It was in the other shard's lists, if in any. */
  adopt(name: string, record: HostRecord): void {
    this.store.put(this.keys.host(name), record);
    const host = this.scheduler.hostNamed(name);
    host.waiting.set(false);
    host.waiting.setRestingAt(undefined);
    this.parked.adopt(host);
    if (host.queue.hasPutAside) this.lastTries.add(name);
    if (host.queue.fetchable > 0) this.scheduler.schedule(host);
  }

  /** For a URI that another crawl has fetched. Says whether it was new. */
  markSeen(uri: CrawlUri): boolean {
    return this.seen.add(uri);
  }

  /** Lets a URI that was never fetched be queued again. */
  forget(uri: CrawlUri): void {
    this.seen.remove(uri);
  }
}
