import type { Store } from "../commit/store.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { HostKeys } from "./keys.ts";
import { RecentSet } from "./recent-set.ts";

/** The URIs that have ever been queued. It holds whole URLs, not hashes, so that no collision can lose a page. */
export class SeenSet {
  private readonly store: Store;
  private readonly keys: HostKeys;
  private readonly canonical: (url: string) => string;
  /** Most links are repeats, and a hit costs RocksDB five times what a miss does. */
  private readonly recent = new RecentSet(8 << 20);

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
    const [host, canonical] = [hostOf(url), this.canonical(url)];
    const key = keys.seen(host, canonical);
    const first = store.get<string>(key);
    // It may have been queued before the rule that now changes it was added.
    if (url !== canonical && store.get(keys.seen(host, url)) === "") return false;
    if (first === undefined) {
      store.put(key, url === canonical ? "" : url);
      return true;
    }
    if (!exact || (first || canonical) === url || store.get(keys.seenExactly(host, url))) return false;
    store.put(keys.seenExactly(host, url), 1);
    return true;
  }

  remove({ url }: CrawlUri): void {
    const { store, keys } = this;
    const [host, canonical] = [hostOf(url), this.canonical(url)];
    const key = keys.seen(host, canonical);
    store.remove((store.get<string>(key) || canonical) === url ? key : keys.seenExactly(host, url));
    this.recent.delete(url);
  }
}
