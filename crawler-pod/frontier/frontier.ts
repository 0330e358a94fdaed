import type { Settings } from "../../crds/settings.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { Host } from "./host/host.ts";
import type { LaneNumber } from "./host/host-queue.ts";
import { HostScheduler } from "./host-scheduler.ts";
import { SeenSet } from "./seen-set.ts";

/** The part of a rulebook that the frontier needs. */
export interface FrontierRules {
  base: Pick<Settings, "frontier">;
  canonical(url: string): string;
}

/** The URIs still to be fetched, and the memory of those that were. */
export class Frontier {
  readonly scheduler: HostScheduler;
  onQueued: (uri: CrawlUri) => void = () => undefined;
  private readonly seen: SeenSet;
  private readonly stats: ShardStats;
  private rules: FrontierRules;

  constructor(store: Store, keys: HostKeys, stats: ShardStats, rules: FrontierRules, onReady: () => void) {
    this.scheduler = new HostScheduler(store, keys, rules.base.frontier, onReady);
    this.seen = new SeenSet(store, keys, (url) => this.rules.canonical(url));
    this.stats = stats;
    this.rules = rules;
  }

  configure(rules: FrontierRules): void {
    this.rules = rules;
    this.scheduler.configure(rules.base.frontier);
  }

  /** Queues a URI unless it has been queued before. A robots.txt and a revisit always are. Says whether it was. */
  admit(uri: CrawlUri, again = false): boolean {
    if (!uri.robotsFor && !uri.revisit && !this.seen.add(uri) && !again) return false;
    const host = this.scheduler.hostNamed(hostOf(uri.url));
    host.queue.push(uri);
    this.stats.queue(1);
    this.scheduler.schedule(host);
    this.onQueued(uri);
    return true;
  }

  /** Takes a URI out of its queue, and so out of the count of those discovered until it is counted as finished. */
  remove({ queue }: Host, lane: LaneNumber, place = queue.firstPlace(lane)): void {
    queue.remove(lane, place);
    this.stats.queue(-1);
  }

  /** For a URI that another crawl has fetched. */
  markSeen(uri: CrawlUri): void {
    this.seen.add(uri);
  }

  /** Lets a URI that was never fetched be queued again. */
  forget(uri: CrawlUri): void {
    this.seen.remove(uri);
  }
}
