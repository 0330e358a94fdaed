import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { type CrawlUri, isNavigation } from "../uri/crawl-uri.ts";
import type { Expiring } from "./expiry.ts";

/** The places of a lane's first URI and of the next one to be added. Numbered places make every read a point read. */
type Lane = [head: number, tail: number];

/** What counts towards a quota. */
export interface Usage {
  documents: number;
  bytes: number;
}

export interface LoginRecord {
  time: number;
  /** If it failed, the id of the configuration that it failed under. */
  failedUnder?: string;
  /** It serves at least one fetch, however short `form.refresh` is. */
  unused?: true;
  /** Attempts in a row that reached no server. */
  attempts?: number;
}

/** For the hosts report. Zeroes are left out. */
export type HostCounts = Partial<
  Record<"urls" | "bytes" | "robots" | "duplicates" | "duplicateBytes" | "notModified" | "notModifiedBytes", number>
>;

/** All that is stored about a host. */
export interface HostRecord {
  /** Prerequisites; then seeds, embeds and redirects; then links. */
  lanes: [Lane, Lane, Lane];
  /** No request before this time. */
  notBefore: number;
  /** Why it waits longer than politeness alone asks. */
  backOff?: string;
  /** No addresses means that the lookup failed for good. */
  dns?: Expiring & { addresses: string[]; cause?: string };
  dnsAttempts?: number;
  /** URIs in a row that used up their retries. */
  givenUp?: number;
  usage?: Usage;
  /** With the crawl that they are of: a job that is restored from another counts anew. */
  counts?: HostCounts & { crawl: string; last: number };
  /** By origin and the form's action. */
  logins?: Record<string, LoginRecord>;
  /** It is in the line of hosts that wait to become active. */
  inLine?: true;
}

export type LaneNumber = 0 | 1 | 2;

export function queueLength({ lanes }: HostRecord): number {
  return lanes.reduce((sum, [head, tail]) => sum + tail - head, 0);
}

export interface Head {
  uri: CrawlUri;
  lane: LaneNumber;
}

function laneOf(uri: CrawlUri): LaneNumber {
  if (uri.robotsFor) return 0;
  return isNavigation(uri.hops) ? 2 : 1;
}

/** One host's URIs, on disk. A URI stays at the head until it is finished, so a crash cannot drop it. */
export class HostQueue {
  readonly name: string;
  readonly record: HostRecord;
  private readonly store: Store;
  private readonly keys: HostKeys;

  constructor(store: Store, keys: HostKeys, name: string) {
    this.store = store;
    this.keys = keys;
    this.name = name;
    const empty = (): Lane => [0, 0];
    this.record = store.get(this.keys.host(name)) ?? { lanes: [empty(), empty(), empty()], notBefore: 0 };
  }

  get length(): number {
    return queueLength(this.record);
  }

  push(uri: CrawlUri): void {
    const lane = laneOf(uri);
    this.store.put(this.keys.queued(this.name, lane, this.record.lanes[lane][1]++), uri);
    this.save();
  }

  head(): Head | undefined {
    const lane = ([0, 1, 2] as const).find((n) => this.record.lanes[n][0] < this.record.lanes[n][1]);
    if (lane === undefined) return undefined;
    const uri = this.store.get<CrawlUri>(this.headKey(lane));
    if (!uri) throw new Error(`the frontier is damaged: the first URI of ${this.name} is missing`);
    return { uri, lane };
  }

  replace({ lane }: Head, uri: CrawlUri): void {
    this.store.put(this.headKey(lane), uri);
  }

  remove({ lane }: Pick<Head, "lane">): void {
    this.store.remove(this.headKey(lane));
    this.record.lanes[lane][0]++;
    this.save();
  }

  at(lane: LaneNumber, place: number): CrawlUri | undefined {
    return this.store.get(this.keys.queued(this.name, lane, place));
  }

  /** Removes a URI from anywhere. The second takes its place, which leaves no gap and keeps the first the first. */
  removeAt(lane: LaneNumber, place: number): void {
    const [head] = this.record.lanes[lane];
    const move = (from: number, to: number): void =>
      this.store.put(this.keys.queued(this.name, lane, to), this.at(lane, from));
    if (place > head + 1) move(head + 1, place);
    if (place > head) move(head, head + 1);
    this.remove({ lane });
  }

  save(): void {
    this.store.put(this.keys.host(this.name), this.record);
  }

  private headKey(lane: LaneNumber): string {
    return this.keys.queued(this.name, lane, this.record.lanes[lane][0]);
  }
}
