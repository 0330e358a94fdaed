import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { Cookie, CookieJar, domainMatch, type SerializedCookie } from "tough-cookie";
import { headerValues, type ReplyHead } from "../http/reply-head.ts";
import { CAPACITY } from "../limits/capacity.ts";
import type { HostKeys } from "../storage/keys.ts";

import { siteOf } from "../uri/partition.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { StartCookie, StartCookies } from "./cookies-txt.ts";

// What browsers keep for a site, and what servers accept in a header.
const MAX_COOKIES = 180;
const MAX_COOKIE_LENGTH = 4096;
const MAX_HEADER_LENGTH = 8000;
/** A resize sends a jar in one NATS message, which may be 1 MB with the rest of its batch. */
const MAX_JAR_BYTES = 512 << 10;

const OPTIONS = { looseMode: true, allowSpecialUseDomain: true };

interface JarStore {
  get<T>(key: string): T | undefined;
  put(key: string, value: unknown): void;
}

/** After a jar's key: a hash of the start cookies that it has taken in. */
const STARTED = " started";

function hashOf(cookies: StartCookie[]): string {
  return hash("sha1", JSON.stringify(cookies), "base64url");
}

function jarOf(cookies: SerializedCookie[]): CookieJar {
  return CookieJar.deserializeSync({
    version: "",
    storeType: null,
    rejectPublicSuffixes: true,
    enableLooseMode: true,
    ...OPTIONS,
    cookies,
  });
}

/** The cookies of each site, in the store, and so committed with the fetches that brought them. */
export class CookieJars {
  private readonly store: JarStore;
  private readonly keys: HostKeys;
  private readonly cache = new LRUCache<string, { jar?: CookieJar }>({ maxSize: CAPACITY.cacheBytes });

  private start: StartCookies | undefined;

  constructor(store: JarStore, keys: HostKeys, start?: StartCookies) {
    this.store = store;
    this.keys = keys;
    this.start = start;
  }

  /** A jar takes them in once, so that a server can change them, and again when the curator has. */
  startFrom(start: StartCookies | undefined): void {
    if (start ?? this.start) this.dropCache();
    this.start = start;
  }

  /** `ofScripts` is a header's text too. Its cookies take the place of those of their names, unless those are HttpOnly. */
  header(url: string, ofScripts?: string): string | undefined {
    const all = this.jarOfHost(hostOf(url))?.getCookiesSync(url, { sort: true }) ?? [];
    const isNamed = (pair: string, { key }: Cookie): boolean => pair.startsWith(`${key}=`);
    const own = ofScripts?.split("; ").filter((pair) => !all.some((one) => one.httpOnly && isNamed(pair, one))) ?? [];
    const cookies = all.filter((cookie) => !own.some((pair) => isNamed(pair, cookie)));
    let room = MAX_HEADER_LENGTH;
    // The oldest first, since a login's cookie is among them.
    const byAge = cookies.toSorted((a, b) => a.creationIndex - b.creationIndex);
    const fitting = new Set<Cookie>();
    for (const cookie of byAge) {
      room -= cookie.cookieString().length + 2;
      if (room >= 0) fitting.add(cookie);
    }
    const pairs = cookies.filter((cookie) => fitting.has(cookie)).map((cookie) => cookie.cookieString());
    return [...pairs, ...own].join("; ") || undefined;
  }

  take(url: string, head: ReplyHead): void {
    const lines = headerValues(head, "set-cookie");
    if (lines.length > 0) this.set(hostOf(url), url, lines);
  }

  /** As Set-Cookie lines. The others may stand for a login, and never reach a browser. */
  forScripts(url: string): string[] {
    const jar = this.jarOfHost(hostOf(url));
    return (jar?.getCookiesSync(url, { http: false, allPaths: true }) ?? []).map((cookie) => {
      const line = Object.assign(cookie.clone() ?? new Cookie(), { domain: cookie.hostOnly ? null : cookie.domain });
      return line.toString();
    });
  }

  /** Takes what a page's scripts have set, which cannot replace a cookie that is HttpOnly. */
  takeFromScripts(url: string, lines: string[]): void {
    this.set(hostOf(url), url, lines, false);
  }

  /** Takes the cookies that other hosts have set, on the way to `url`, for a domain that it is in. */
  takeShared(url: string, cookies: [from: string, line: string][]): void {
    const host = hostOf(url);
    const key = this.keys.cookies(host);
    if (cookies.every(([from]) => this.keys.cookies(hostOf(from)) === key)) return;
    const own = cookies.filter(([, line]) =>
      domainMatch(host, Cookie.parse(line, { loose: true })?.domain ?? undefined),
    );
    // The jar still checks that each host may set a cookie for that domain.
    for (const [from, pairs] of Map.groupBy(own, ([from]) => from))
      this.set(
        host,
        from,
        pairs.map(([, line]) => line),
      );
  }

  /** A copy whose changes are not kept, for requests that need each other's cookies before any is recorded. */
  draft(): CookieJars {
    const changed = new Map<string, unknown>();
    const store: JarStore = {
      get: <T>(key: string) => (changed.get(key) as T | undefined) ?? this.store.get<T>(key),
      put: (key, value) => changed.set(key, value),
    };
    return new CookieJars(store, this.keys, this.start);
  }

  /** Before a resize: a jar may change while another shard has it, and then come back. */
  dropCache(): void {
    this.cache.clear();
  }

  private set(host: string, url: string, offered: string[], http = true): void {
    const lines = offered.filter((line) => line.length <= MAX_COOKIE_LENGTH && !/[\0-\x08\n-\x1f\x7f]/.test(line));
    if (lines.length === 0) return;
    const key = this.keys.cookies(host);
    const jar = this.jarOfHost(host) ?? jarOf([]);
    const start = this.startOf(host);
    if (start.length > 0) this.store.put(key + STARTED, hashOf(start));
    for (const cookie of lines.slice(0, MAX_COOKIES).flatMap((line) => Cookie.parse(line, { loose: true }) ?? [])) {
      // The library counts Max-Age from the last use, which would keep a cookie for ever.
      if (typeof cookie.maxAge === "number") {
        cookie.expires = new Date(Date.now() + Math.max(-1, Math.min(cookie.maxAge, 2 ** 25)) * 1000);
        cookie.maxAge = null;
      }
      jar.setCookieSync(cookie, url, { ignoreError: true, http });
    }
    // Marks the cookies of this page as used no earlier than the new ones.
    jar.getCookiesSync(url);
    const all = jar.serializeSync().cookies;
    const live = all.filter(({ expires }) => !(Date.parse(String(expires)) <= Date.now()));
    // Those that have gone unused the longest make room, and of equals the newest.
    const byUse = live.toSorted((a, b) => Date.parse(String(b.lastAccessed)) - Date.parse(String(a.lastAccessed)));
    const evicted = new Set(byUse.slice(MAX_COOKIES));
    let room = MAX_JAR_BYTES;
    for (const cookie of byUse) {
      room -= Buffer.byteLength(JSON.stringify(cookie));
      if (room < 0) evicted.add(cookie);
    }
    const kept = live.filter((cookie) => !evicted.has(cookie));
    this.store.put(key, kept);
    this.remember(key, kept, kept.length === all.length ? jar : undefined);
  }

  private jarOfHost(host: string): CookieJar | undefined {
    const key = this.keys.cookies(host);
    return (this.cache.get(key) ?? this.remember(key, this.cookiesOf(host, key))).jar;
  }

  private cookiesOf(host: string, key: string): SerializedCookie[] {
    const stored = this.store.get<SerializedCookie[]>(key) ?? [];
    const start = this.startOf(host);
    if (start.length === 0 || this.store.get(key + STARTED) === hashOf(start)) return stored;
    // Exporters differ in whether they give a cookie to its host alone, so that does not tell two apart.
    const isReplaced = (old: SerializedCookie): boolean =>
      start.some((one) => one.key === old.key && one.path === old.path);
    return [...start, ...stored.filter((old) => !isReplaced(old))];
  }

  /** Those for any host that shares this one's jar. */
  private startOf(host: string): StartCookie[] {
    const site = siteOf(host, this.keys.partitionBy).replace(/^\[|\]$/g, "");
    const isForJar = ({ domain, hostOnly }: StartCookie): boolean =>
      siteOf(domain, this.keys.partitionBy) === site || (!hostOnly && site.endsWith(`.${domain}`));
    return this.start?.near(host).filter(isForJar) ?? [];
  }

  private remember(key: string, cookies: SerializedCookie[], jar?: CookieJar): { jar?: CookieJar } {
    const entry = { jar: cookies.length > 0 ? (jar ?? jarOf(cookies)) : undefined };
    this.cache.set(key, entry, { size: cookies.reduce((sum, { value = "" }) => sum + value.length + 1000, 300) });
    return entry;
  }
}
