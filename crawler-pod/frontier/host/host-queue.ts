import type { HostKeys } from "../../storage/keys.ts";
import type { Store } from "../../storage/store.ts";
import { type CrawlUri, isNavigation } from "../../uri/crawl-uri.ts";
import { HostPart } from "./host-part.ts";

/** The places of a lane's first URI and of the next one to be added. Numbered places make every read a point read. */
type Lane = [head: number, tail: number];

export type LaneNumber = 0 | 1 | 2 | 3 | 4;

const PREREQUISITES = 0;
/** With seeds and redirects. */
const EMBEDS = 1;
const LINKS = 2;
/** Each goes ahead of embeds and links once its `retryAt` has come. */
const RETRIES = 3;
/** Closed until the crawl has nothing else to do. */
const PUT_ASIDE = 4;

/** Short URIs near the front of a lane stay in memory, since reading one back costs a twentieth of its fetch. */
const KEPT = { places: 2000, characters: 500 };

export interface QueueFields {
  /** By their numbers. The last two are added when they are needed. */
  lanes: Lane[];
  /** The URIs that were put aside are having their last try. */
  lastTries?: true;
}

/** The first URI of a host's queue. */
export interface QueueHead {
  uri: CrawlUri;
  lane: LaneNumber;
}

interface QueueStorage {
  store: Store;
  keys: HostKeys;
  host: string;
}

export function emptyLanes(): QueueFields["lanes"] {
  const empty = (): Lane => [0, 0];
  return [empty(), empty(), empty()];
}

export function queueLength({ lanes }: QueueFields): number {
  return lanes.reduce((sum, [head, tail]) => sum + tail - head, 0);
}

/** Whether anything but a robots.txt has ever been queued. */
export function hasHadPages({ lanes }: QueueFields): boolean {
  return [EMBEDS, LINKS].some((lane) => (lanes[lane]?.[1] ?? 0) > 0);
}

function laneOf(uri: CrawlUri): LaneNumber {
  if (uri.robotsFor) return PREREQUISITES;
  return isNavigation(uri.hops) ? LINKS : EMBEDS;
}

/** One host's URIs, on disk. A URI stays at the head until it is finished, so a crash cannot drop it. */
export class HostQueue extends HostPart<QueueFields> {
  private readonly storage: QueueStorage;

  constructor(fields: QueueFields, save: () => void, storage: QueueStorage) {
    super(fields, save);
    this.storage = storage;
  }

  get length(): number {
    return queueLength(this.fields);
  }

  /** Without the URIs that wait for the end of the crawl. */
  get fetchable(): number {
    return this.length - (this.fields.lastTries ? 0 : this.lengthOf(PUT_ASIDE));
  }

  get hasPutAside(): boolean {
    return this.lengthOf(PUT_ASIDE) > 0;
  }

  /** When the first URI may be fetched. It is 0 unless only retries are left. */
  get readyAt(): number {
    const retries = this.lengthOf(RETRIES);
    return retries > 0 && retries === this.fetchable ? this.firstRetryAt : 0;
  }

  push(uri: CrawlUri): void {
    this.append(laneOf(uri), uri);
  }

  /** Moves a lane's first URI behind all the others. */
  moveToBack({ uri, lane }: QueueHead): void {
    this.move(lane, LINKS, uri);
  }

  retryLater({ uri, lane }: QueueHead, retryAt: number): void {
    this.move(lane, RETRIES, { ...uri, retryAt });
  }

  retryFirstNow(): void {
    const uri = this.lengthOf(RETRIES) > 0 ? this.at(RETRIES, this.firstPlace(RETRIES)) : undefined;
    if (uri) this.replaceFirst(RETRIES, { ...uri, retryAt: 0 });
  }

  putAside({ uri, lane }: QueueHead): void {
    this.move(lane, PUT_ASIDE, { ...uri, lastTry: true });
  }

  beginLastTries(): void {
    if (!this.hasPutAside) return;
    this.fields.lastTries = true;
    this.save();
  }

  /** Brings any one link to the front, as a sample of those that are far from the ones that fail. */
  advanceAnyLink(): void {
    const place = this.firstPlace(LINKS) + Math.floor(Math.random() * this.lengthOf(LINKS));
    const uri = this.lengthOf(LINKS) > 0 ? this.at(LINKS, place) : undefined;
    if (!uri) return;
    this.remove(LINKS, place);
    this.append(RETRIES, { ...uri, retryAt: 0 });
  }

  head(): QueueHead | undefined {
    const lane = this.firstLane();
    if (lane === undefined) return undefined;
    const uri = this.at(lane, this.firstPlace(lane));
    if (!uri) throw new Error(`the frontier is damaged: the first URI of ${this.storage.host} is missing`);
    return { uri, lane };
  }

  firstPlace(lane: LaneNumber): number {
    return this.fields.lanes[lane]?.[0] ?? 0;
  }

  at(lane: LaneNumber, place: number): CrawlUri | undefined {
    return this.storage.store.get(this.keyAt(lane, place));
  }

  replaceFirst(lane: LaneNumber, uri: CrawlUri): void {
    this.storage.store.put(this.keyAt(lane, this.firstPlace(lane)), uri);
  }

  /** Removes a URI from anywhere. The second takes its place, which leaves no gap and keeps the first the first. */
  remove(lane: LaneNumber, place: number): void {
    const { store } = this.storage;
    const first = this.firstPlace(lane);
    if (place > first + 1) store.put(this.keyAt(lane, place), this.at(lane, first + 1));
    if (place > first) store.put(this.keyAt(lane, first + 1), this.at(lane, first));
    store.remove(this.keyAt(lane, first));
    this.lane(lane)[0]++;
    if (lane === PUT_ASIDE && !this.hasPutAside) delete this.fields.lastTries;
    this.save();
  }

  private firstLane(): LaneNumber | undefined {
    if (this.lengthOf(PREREQUISITES) > 0) return PREREQUISITES;
    const hasRetries = this.lengthOf(RETRIES) > 0;
    if (hasRetries && this.firstRetryAt <= Date.now()) return RETRIES;
    if (this.lengthOf(EMBEDS) > 0) return EMBEDS;
    if (this.lengthOf(LINKS) > 0) return LINKS;
    if (this.fields.lastTries) return PUT_ASIDE;
    return hasRetries ? RETRIES : undefined;
  }

  private get firstRetryAt(): number {
    return this.at(RETRIES, this.firstPlace(RETRIES))?.retryAt ?? 0;
  }

  private lengthOf(lane: LaneNumber): number {
    return (this.fields.lanes[lane]?.[1] ?? 0) - this.firstPlace(lane);
  }

  private lane(number: LaneNumber): Lane {
    const { lanes } = this.fields;
    while (lanes.length <= number) lanes.push([0, 0]);
    return lanes[number] ?? [0, 0];
  }

  private append(lane: LaneNumber, uri: CrawlUri): void {
    const { store } = this.storage;
    const key = this.keyAt(lane, this.lane(lane)[1]++);
    const isShort = uri.url.length + (uri.via?.length ?? 0) < KEPT.characters && !uri.trail && !uri.page;
    if (isShort && lane !== PUT_ASIDE && this.lengthOf(lane) <= KEPT.places) store.putAndKeep(key, uri);
    else store.put(key, uri);
    this.save();
  }

  private move(from: LaneNumber, to: LaneNumber, uri: CrawlUri): void {
    this.remove(from, this.firstPlace(from));
    this.append(to, uri);
  }

  private keyAt(lane: LaneNumber, place: number): string {
    return this.storage.keys.queued(this.storage.host, lane, place);
  }
}
