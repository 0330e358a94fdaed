import { CAPACITY } from "../limits/capacity.ts";
import { RecentSet } from "../limits/recent-set.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { hostOf } from "../uri/url-parts.ts";

/** The URIs that have ever been queued. It holds whole URLs, not hashes, so that no collision can lose a page. */
export class SeenSet {
  private readonly store: Store;
  private readonly keys: HostKeys;
  private readonly canonical: (url: string) => string;
  /** Most links are repeats, and a hit costs RocksDB five times what a miss does. */
  private readonly recent = new RecentSet(CAPACITY.cacheBytes / 2);

  constructor(store: Store, keys: HostKeys, canonical: (url: string) => string) {
    this.store = store;
    this.keys = keys;
    this.canonical = canonical;
  }

  /** Marks a URI as seen, and says whether it was new. */
  add({ url, hops }: CrawlUri): boolean {
    // A server that redirects a.test/x to www.a.test/x means that spelling, so there the exact URL counts.
    const exact = hops.endsWith("R");
    if (!exact && !this.recent.add(url)) return false;
    const { store, keys } = this;
    const host = hostOf(url);
    const canonical = this.canonical(url);
    const key = keys.seen(host, canonical);
    const first = store.get<string>(key);
    // The spelling is kept too, so that it is still known after the rules have changed.
    const spelling = keys.seenExactly(host, url);
    if (store.get<number>(spelling) ?? (url === canonical ? first === "" : store.get(keys.seen(host, url)) === ""))
      return false;
    if (first !== undefined && !exact) return false;
    if (first === undefined) store.put(key, url === canonical ? "" : url);
    if (first !== undefined || url !== canonical) store.put(spelling, 1);
    return true;
  }

  remove({ url }: CrawlUri): void {
    const { store, keys } = this;
    const host = hostOf(url);
    const canonical = this.canonical(url);
    const key = keys.seen(host, canonical);
    if ((store.get<string>(key) || canonical) === url) store.remove(key);
    if (store.get(keys.seen(host, url)) === "") store.remove(keys.seen(host, url));
    store.remove(keys.seenExactly(host, url));
    this.recent.delete(url);
  }
}
