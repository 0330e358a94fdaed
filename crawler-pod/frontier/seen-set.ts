import type { Store } from "../commit/store.ts";
import { canonicalize } from "../uri/canonical.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { hostOf } from "../uri/url-parts.ts";
import { keys } from "./keys.ts";
import { RecentSet } from "./recent-set.ts";

/** The URIs that have ever been queued. It holds whole URLs, not hashes, so that no collision can lose a page. */
export class SeenSet {
  private readonly store: Store;
  /** Most links are repeats, and a hit costs RocksDB five times what a miss does. */
  private readonly recent = new RecentSet(8 << 20);

  constructor(store: Store) {
    this.store = store;
  }

  /** Marks a URI as seen, and says whether it was new. */
  add({ url, hops }: CrawlUri): boolean {
    // A server that redirects a.test/x to www.a.test/x means that spelling, so there the exact URL counts.
    const exact = hops.endsWith("R");
    if (!exact && !this.recent.add(url)) return false;
    const [host, canonical] = [hostOf(url), canonicalize(url)];
    const key = keys.seen(host, canonical);
    const first = this.store.get<string>(key);
    if (first === undefined) {
      this.store.put(key, url === canonical ? "" : url);
      return true;
    }
    if (!exact || (first || canonical) === url || this.store.get(keys.seenExactly(host, url))) return false;
    this.store.put(keys.seenExactly(host, url), 1);
    return true;
  }
}
