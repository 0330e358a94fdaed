import { CAPACITY } from "../limits/capacity.ts";
import { RecentSet } from "../limits/recent-set.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import {
  type CrawlUri,
  expectsNoPage,
  isPlainGet,
  isProvisional,
  isVariant,
  passedOnKey,
  requestIdOf,
} from "../uri/crawl-uri.ts";
import { hostOf } from "../uri/url-parts.ts";

/**
 * Where a provisional URI stands. `tentative`: it is queued, and may be passed over. `file`: it is queued, and is not
 * read if it is HTML. `passedOver` and `unread`: it has ended so.
 */
export type Provision = "tentative" | "file" | "passedOver" | "unread";

/**
 * The URIs that have ever been queued. It holds whole URLs, not hashes, so that no collision can lose a page.
 * Nor can a guess: a surer link to a URL undoes whatever was done with it provisionally.
 */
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

  /** Marks a URI as seen, and says whether it is to be queued. */
  add(uri: CrawlUri): boolean {
    if (!isPlainGet(uri)) return this.addRequest(uri);
    // A server that redirects a.test/x to www.a.test/x means that spelling, and so do a user and a browser.
    const exact = uri.hops.endsWith("R") || uri.patch?.named === true || uri.wanted !== undefined;
    if (!exact && (this.recent.has(uri.url) || !this.recent.add(passedOnKey(uri)))) return false;
    const canonical = this.canonical(uri.url);
    if (!this.addSpelling(uri.url, canonical, exact)) return this.confirm(uri, canonical);
    if (isProvisional(uri)) this.setProvision(uri, uri.tentative ? "tentative" : "file");
    return true;
  }

  /** Whether this very request has been queued, and not only another spelling of its URL. */
  hasExactly(uri: Pick<CrawlUri, "url" | "request">): boolean {
    const { store, keys } = this;
    const host = hostOf(uri.url);
    if (store.get(keys.seenExactly(host, requestIdOf(uri)))) return true;
    return isPlainGet(uri) && store.get(keys.seen(host, uri.url)) === "";
  }

  /** The URL that has been queued under this one's canonical form, if any. */
  spellingOf(url: string): string | undefined {
    const canonical = this.canonical(url);
    const first = this.store.get<string>(this.keys.seen(hostOf(url), canonical));
    return first === "" ? canonical : first;
  }

  /** Unset if a sure link leads to it. */
  provisionOf({ url }: CrawlUri): Provision | undefined {
    return this.store.get(this.keys.provisional(hostOf(url), this.canonical(url)));
  }

  setProvision({ url }: CrawlUri, provision: Provision | undefined): void {
    const key = this.keys.provisional(hostOf(url), this.canonical(url));
    if (provision === undefined) return this.store.remove(key);
    this.store.put(key, provision);
    this.recent.delete(url);
  }

  remove(uri: CrawlUri): void {
    const { store, keys } = this;
    const { url } = uri;
    const host = hostOf(url);
    if (!isPlainGet(uri)) return store.remove(keys.seenExactly(host, requestIdOf(uri)));
    const canonical = this.canonical(url);
    const key = keys.seen(host, canonical);
    if ((store.get<string>(key) || canonical) === url) store.remove(key);
    if (store.get(keys.seen(host, url)) === "") store.remove(keys.seen(host, url));
    store.remove(keys.seenExactly(host, url));
    for (const known of [url, passedOnKey(uri)]) this.recent.delete(known);
  }

  private addRequest(uri: CrawlUri): boolean {
    const { url } = uri;
    if (this.hasExactly(uri)) return false;
    this.store.put(this.keys.seenExactly(hostOf(url), requestIdOf(uri)), 1);
    // A variant stands for guesses of its URL, but not for links.
    if (isVariant(uri) && this.addSpelling(url, this.canonical(url), false)) this.setProvision(uri, "passedOver");
    return true;
  }

  /** Says whether it was new. */
  private addSpelling(url: string, canonical: string, exact: boolean): boolean {
    const { store, keys } = this;
    const host = hostOf(url);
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

  /** For another link to a URL that has been seen. Says whether it calls for what has been left undone. */
  private confirm(uri: CrawlUri, canonical: string): boolean {
    if (uri.tentative) return false;
    const key = this.keys.provisional(hostOf(uri.url), canonical);
    const provision = this.store.get<Provision>(key);
    if (provision === undefined) return false;
    if (!expectsNoPage(uri)) {
      this.store.remove(key);
      return provision === "passedOver" || provision === "unread";
    }
    if (provision !== "unread") this.store.put(key, "file" satisfies Provision);
    return provision === "passedOver";
  }
}
