import type { Store } from "../commit/store.ts";
import type { Tally } from "../reports/tally.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { Head, HostQueue } from "./host-queue.ts";
import { HostRota, type RotaSizes } from "./host-rota.ts";
import { SeenSet } from "./seen-set.ts";

/** The URIs still to be fetched, and the memory of those that were. */
export class Frontier {
  readonly rota: HostRota;
  private readonly seen: SeenSet;
  private readonly tally: Tally;

  constructor(store: Store, tally: Tally, onReady: () => void, sizes?: RotaSizes) {
    this.rota = new HostRota(store, onReady, sizes);
    this.seen = new SeenSet(store);
    this.tally = tally;
  }

  /** Queues a URI unless it has been queued before. A robots.txt always is, since it is fetched again and again. */
  admit(uri: CrawlUri): void {
    if (!uri.robotsFor && !this.seen.add(uri)) return;
    const queue = this.rota.queueOf(hostOf(uri.url));
    queue.push(uri);
    this.tally.queue(1);
    this.rota.enlist(queue);
  }

  /** Takes a URI out of its queue, and so out of the count of those discovered until it is tallied as finished. */
  remove(queue: HostQueue, head: Head): void {
    queue.remove(head);
    this.tally.queue(-1);
  }
}
