import type { Frontier } from "../frontier/frontier.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { addHop, type CrawlUri } from "../uri/crawl-uri.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { CookieJars } from "./cookie-jars.ts";
import { fingerprint, type Redirect } from "./redirect-trail.ts";

/** How often one URI is fetched again. A check may have several steps, and a loop may set new cookies for ever. */
const MAX_REFETCHES = 3;
/** So many URIs are queued again at once when a check is passed. Later ones follow one by one, as those end. */
const SENDERS_AT_ONCE = 1000;

/** A URI whose last reply was a redirect. `to` and `sent` are fingerprints. */
interface Redirected {
  uri: CrawlUri;
  to: string;
  sent: string;
}

/** The URIs of one host that redirect to one URL. */
interface Senders {
  urls: string[];
  /** The queue of those beyond SENDERS_AT_ONCE, each under a key of its own. Those before `passed` may be fetched again. */
  later?: { head: number; passed: number; tail: number };
  /** When that URL last led back with a new cookie, which shows it to be a check. */
  passedAt?: number;
}

/**
 * Fetches a URI again when its redirect has led back to it with new cookies. Only a URI whose last reply was a redirect
 * has a record here, so other pages are never fetched twice.
 */
export class CookieChecks {
  private readonly store: Store;
  private readonly keys: HostKeys;
  private readonly cookies: CookieJars;
  private readonly frontier: Pick<Frontier, "admit">;

  constructor(store: Store, keys: HostKeys, cookies: CookieJars, frontier: Pick<Frontier, "admit">) {
    this.store = store;
    this.keys = keys;
    this.cookies = cookies;
    this.frontier = frontier;
  }

  /** For a reply from one of this shard's hosts, once its cookies are taken. Says whether to set `checkAgain`. */
  noteRedirect({ from, to, sent, sentAt, isPage }: Redirect): boolean {
    if ((from.refetches ?? 0) >= MAX_REFETCHES) return false;
    const host = hostOf(from.url);
    const own = fingerprint(from.url);
    const record: Redirected = { uri: from, to: fingerprint(to), sent };
    const key = this.keys.senders(host, record.to);
    const senders = this.store.get<Senders>(key) ?? { urls: [] };
    const passedAt = from.refetches ? undefined : senders.passedAt;
    // It was under way while another URI passed the check.
    if (passedAt !== undefined && sentAt <= passedAt && this.hasOtherCookies(record)) {
      this.refetch(record, to);
      return false;
    }
    this.store.put(this.keys.redirected(host, own), record);
    if (!senders.urls.includes(own)) this.addSender(senders, host, record.to, own);
    // The cookie has run out, or each page needs its own.
    return passedAt !== undefined && !isPage;
  }

  /** For a URI of one of this shard's hosts, whether or not it has been seen. */
  noteArrival(uri: CrawlUri): void {
    const { url, via, trail } = uri;
    if (!trail) return;
    const host = hostOf(url);
    if (trail.cookies) this.cookies.takeShared(url, trail.cookies);
    const record = this.store.get<Redirected>(this.keys.redirected(host, fingerprint(url)));
    const last = trail.urls.at(-1) ?? "";
    if (record && trail.checkAgain) {
      // As it is found now, so that neither its count nor its hops add up over a long crawl.
      this.refetch({ ...record, uri }, via);
    } else if (record && trail.urls.includes(record.to) && (trail.newCookie ?? this.hasOtherCookies(record))) {
      this.refetch(record, via);
      this.pass(host, record.to, via);
    } else if (trail.newCookie && this.store.get<Senders>(this.keys.senders(host, last))?.passedAt) {
      this.pass(host, last, via);
    }
  }

  /** For a URI that has left its queue. Says whether another has been queued in its place. */
  noteEnding({ url, via, cookieCheck }: CrawlUri): boolean {
    return cookieCheck !== undefined && this.refetchNext(hostOf(url), cookieCheck, via);
  }

  /** For a URI that is queued again, since its next reply may be a page. */
  forgetRedirect(url: string): void {
    this.store.remove(this.keys.redirected(hostOf(url), fingerprint(url)));
  }

  private addSender(senders: Senders, host: string, check: string, sender: string): void {
    const key = this.keys.senders(host, check);
    if (senders.urls.length < SENDERS_AT_ONCE)
      return this.store.put(key, { ...senders, urls: [...senders.urls, sender] } satisfies Senders);
    const { later = { head: 0, passed: 0, tail: 0 } } = senders;
    this.store.put(this.keys.laterSender(host, check, later.tail), sender);
    this.store.put(key, { ...senders, later: { ...later, tail: later.tail + 1 } } satisfies Senders);
  }

  /** A check is fetched once for all the URIs that were sent there, and leads back to one of them at most. */
  private pass(host: string, check: string, via: string | undefined): void {
    const key = this.keys.senders(host, check);
    const before = this.store.get<Senders>(key);
    const later = before?.later && { ...before.later, passed: before.later.tail };
    const urls: string[] = [];
    for (const sender of before?.urls ?? []) {
      const record = this.store.get<Redirected>(this.keys.redirected(host, sender));
      if (record?.to !== check) continue;
      if (this.hasOtherCookies(record)) this.refetch(record, via, later ? check : undefined);
      else urls.push(sender);
    }
    this.store.put(key, { urls, later, passedAt: Date.now() } satisfies Senders);
    this.refetchNext(host, check, via);
  }

  /** Queues the next of the later URIs for which a check has been passed. Says whether there was one. */
  private refetchNext(host: string, check: string, via?: string): boolean {
    const key = this.keys.senders(host, check);
    const senders = this.store.get<Senders>(key);
    if (!senders?.later) return false;
    const later = { ...senders.later };
    let record: Redirected | undefined;
    while (later.head < later.passed && record?.to !== check) {
      const place = this.keys.laterSender(host, check, later.head++);
      record = this.store.get(this.keys.redirected(host, this.store.get<string>(place) ?? ""));
      this.store.remove(place);
    }
    this.store.put(key, { ...senders, later: later.head < later.tail ? later : undefined } satisfies Senders);
    if (record?.to !== check) return false;
    this.refetch(record, via, check);
    return true;
  }

  private hasOtherCookies({ uri, sent }: Redirected): boolean {
    return fingerprint(this.cookies.header(uri.url)) !== sent;
  }

  private refetch({ uri }: Redirected, via?: string, cookieCheck?: string): void {
    const { url, hops, seed, source, scoped, patch, refetches = 0 } = uri;
    this.forgetRedirect(url);
    // Each round counts as one redirect, however many it took.
    const again = { url, hops: addHop(hops, "R"), via, seed, source, scoped, refetches: refetches + 1, cookieCheck };
    this.frontier.admit({ ...again, patch }, true);
  }
}
