import { LRUCache } from "lru-cache";
import { freshFor, type Expiring, RECHECK_MS } from "../frontier/host/expiry.ts";
import { CAPACITY } from "../limits/capacity.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import type { RobotsRules } from "./robots-txt.ts";

/** The end of a robots.txt fetch and its redirects. Without rules, the origin could not be reached. */
export interface RobotsAnswer {
  rules?: RobotsRules;
  cause?: string;
}

export interface RobotsRecord extends RobotsAnswer, Expiring {
  /** Its fetch is queued, here or behind a redirect on another host. */
  pending?: true;
  /** That fetch was for a URI's last try. */
  lastTry?: true;
}

export function robotsUrl(origin: string): string {
  return `${origin}/robots.txt`;
}

/** What is known of each origin's robots.txt. */
export class RobotsCache {
  private readonly store: Store;
  private readonly keys: HostKeys;
  private readonly cache = new LRUCache<string, RobotsRecord>({
    maxSize: 2 * CAPACITY.cacheBytes,
    sizeCalculation: ({ rules }) =>
      (rules?.groups.flat() ?? []).reduce(
        (sum, [pattern]) => sum + pattern.length + 90,
        1024 + 200 * (rules?.agents.length ?? 0),
      ),
  });

  constructor(store: Store, keys: HostKeys) {
    this.store = store;
    this.keys = keys;
  }

  get(origin: string): RobotsRecord {
    let record = this.cache.get(origin);
    if (!record) {
      record = this.store.get<RobotsRecord>(this.keys.robots(origin)) ?? { expires: 0 };
      this.cache.set(origin, record);
    }
    return record;
  }

  /** Says whether the caller is the one who must now see to an answer. */
  markPending(origin: string, lastTry?: true): boolean {
    const record = this.get(origin);
    if (!record.pending) this.set(origin, { ...record, pending: true, lastTry });
    return !record.pending;
  }

  /** Old rules stay in use when a refresh fails, as RFC 9309 allows. */
  learn(origin: string, { rules, cause }: RobotsAnswer, refreshMs: number): void {
    const { rules: old, lastTry } = this.get(origin);
    this.set(origin, { rules: rules ?? old, cause, lastTry, ...freshFor(rules ? refreshMs : RECHECK_MS) });
  }

  /** It is fetched again before the origin's next URI. */
  expire(origin: string): void {
    const { rules, cause, pending } = this.get(origin);
    if (!pending && (rules ?? cause)) this.set(origin, { rules, expires: 0 });
  }

  markUsed(origin: string): void {
    const { unused, ...used } = this.get(origin);
    if (unused) this.set(origin, used);
  }

  /** Before a resize: an origin may change while another shard has it, and then come back. */
  dropCache(): void {
    this.cache.clear();
  }

  private set(origin: string, record: RobotsRecord): void {
    this.cache.set(origin, record);
    this.store.put(this.keys.robots(origin), record);
  }
}
