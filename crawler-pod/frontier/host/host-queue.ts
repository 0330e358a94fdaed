import type { HostKeys } from "../../storage/keys.ts";
import type { Store } from "../../storage/store.ts";
import { type CrawlUri, isNavigation } from "../../uri/crawl-uri.ts";
import { HostPart } from "./host-part.ts";

/** The places of a lane's first URI and of the next one to be added. Numbered places make every read a point read. */
type Lane = [head: number, tail: number];

export type LaneNumber = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10;

const PREREQUISITES = 0;

/** The crawl's URIs have one set of lanes, and a patch's another. */
interface LaneSet {
  /** What renders wait for. It goes ahead of the others. */
  wanted: LaneNumber;
  /** With seeds and redirects. */
  embeds: LaneNumber;
  links: LaneNumber;
  /** Each goes ahead of embeds and links once its `retryAt` has come. */
  retries: LaneNumber;
  /** The crawl's is closed until there is nothing else to do. */
  putAside: LaneNumber;
}

const CRAWL: LaneSet = { embeds: 1, links: 2, retries: 3, putAside: 4, wanted: 9 };
const PATCH: LaneSet = { embeds: 5, links: 6, retries: 7, putAside: 8, wanted: 10 };
export const CRAWL_LANES = Object.values(CRAWL) as LaneNumber[];
export const PATCH_LANES = Object.values(PATCH) as LaneNumber[];

/** Short URIs near the front of a lane stay in memory, since reading one back costs a twentieth of its fetch. */
const KEPT = { places: 2000, characters: 500 };

export interface QueueFields {
  /** By their numbers. Those after the third are added when they are needed. */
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
  /** The crawl's lanes are closed, and only a patch's URIs are fetched. */
  patchOnly: () => boolean;
  isParked: () => boolean;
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
  return [CRAWL, PATCH]
    .flatMap(({ embeds, links, wanted }) => [embeds, links, wanted])
    .some((lane) => (lanes[lane]?.[1] ?? 0) > 0);
}

export function isPatchLane(lane: number): boolean {
  return lane >= PATCH.embeds && lane !== CRAWL.wanted;
}

function setOf(lane: LaneNumber): LaneSet {
  return isPatchLane(lane) ? PATCH : CRAWL;
}

export function laneOf(uri: CrawlUri): LaneNumber {
  if (uri.robotsFor) return PREREQUISITES;
  const { links, embeds, wanted } = uri.patch ? PATCH : CRAWL;
  if (uri.wanted) return wanted;
  return isNavigation(uri.hops) ? links : embeds;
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

  /** Without the URIs that wait for the end of the crawl, or that a patch holds back. */
  get fetchable(): number {
    if (this.storage.patchOnly()) return CRAWL_LANES.reduce((rest, lane) => rest - this.lengthOf(lane), this.length);
    return this.length - (this.fields.lastTries ? 0 : this.lengthOf(CRAWL.putAside));
  }

  get hasPutAside(): boolean {
    return this.lengthOf(CRAWL.putAside) > 0;
  }

  /** Whether a render waits for the next URI, robots.txt aside. */
  get isNextWanted(): boolean {
    if (this.fields.lanes.length <= CRAWL.wanted) return false;
    const lane = this.firstOwnLane();
    return lane === CRAWL.wanted || lane === PATCH.wanted;
  }

  /** When the first URI may be fetched. It is 0 unless only retries are left. */
  get readyAt(): number {
    const lanes = this.retryLanes();
    const retries = lanes.reduce<number>((sum, lane) => sum + this.lengthOf(lane), 0);
    return lanes[0] !== undefined && retries === this.fetchable ? this.firstRetryAt(lanes[0]) : 0;
  }

  push(uri: CrawlUri): void {
    this.append(laneOf(uri), uri);
  }

  /** Moves a lane's first URI behind all the others. */
  moveToBack({ uri, lane }: QueueHead): void {
    this.move(lane, setOf(lane).links, uri);
  }

  retryLater({ uri, lane }: QueueHead, retryAt: number): void {
    this.move(lane, setOf(lane).retries, { ...uri, retryAt });
  }

  retryFirstNow(): void {
    const [lane] = this.retryLanes();
    const uri = lane && this.at(lane, this.firstPlace(lane));
    if (uri) this.replaceFirst(lane, { ...uri, retryAt: 0 });
  }

  putAside({ uri, lane }: QueueHead): void {
    this.move(lane, setOf(lane).putAside, { ...uri, lastTry: true });
  }

  beginLastTries(): void {
    if (!this.hasPutAside) return;
    this.fields.lastTries = true;
    this.save();
  }

  /** Brings any one link to the front, as a sample of those that are far from the ones that fail. */
  advanceAnyLink(): void {
    const { links, retries } = this.storage.patchOnly() ? PATCH : CRAWL;
    const place = this.firstPlace(links) + Math.floor(Math.random() * this.lengthOf(links));
    const uri = this.lengthOf(links) > 0 ? this.at(links, place) : undefined;
    if (!uri) return;
    this.remove(links, place);
    this.append(retries, { ...uri, retryAt: 0 });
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

  endOf(lane: LaneNumber): number {
    return this.fields.lanes[lane]?.[1] ?? 0;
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
    if (lane === CRAWL.putAside && !this.hasPutAside) delete this.fields.lastTries;
    this.save();
  }

  /** A patch goes first, but not on a parked host: its URIs have failed before, and show little of the host. */
  private openSets(): LaneSet[] {
    if (this.storage.patchOnly()) return [PATCH];
    if (this.fields.lanes.length <= PATCH.embeds) return [CRAWL];
    return this.storage.isParked() ? [CRAWL, PATCH] : [PATCH, CRAWL];
  }

  private firstLane(): LaneNumber | undefined {
    return this.lengthOf(PREREQUISITES) > 0 ? PREREQUISITES : this.firstOwnLane();
  }

  private firstOwnLane(): LaneNumber | undefined {
    for (const { embeds, links, retries, putAside, wanted } of this.openSets()) {
      if (this.lengthOf(wanted) > 0) return wanted;
      if (this.lengthOf(retries) > 0 && this.firstRetryAt(retries) <= Date.now()) return retries;
      if (this.lengthOf(embeds) > 0) return embeds;
      if (this.lengthOf(links) > 0) return links;
      if (isPatchLane(putAside) ? this.lengthOf(putAside) > 0 : this.fields.lastTries) return putAside;
    }
    return this.retryLanes()[0];
  }

  /** Those that have URIs, the one that is due first at the front. */
  private retryLanes(): LaneNumber[] {
    return this.openSets()
      .map(({ retries }) => retries)
      .filter((lane) => this.lengthOf(lane) > 0)
      .sort((a, b) => this.firstRetryAt(a) - this.firstRetryAt(b));
  }

  private firstRetryAt(lane: LaneNumber): number {
    return this.at(lane, this.firstPlace(lane))?.retryAt ?? 0;
  }

  private lengthOf(lane: LaneNumber): number {
    return this.endOf(lane) - this.firstPlace(lane);
  }

  private lane(number: LaneNumber): Lane {
    const { lanes } = this.fields;
    while (lanes.length <= number) lanes.push([0, 0]);
    return lanes[number] ?? [0, 0];
  }

  private append(lane: LaneNumber, uri: CrawlUri): void {
    const { store } = this.storage;
    const key = this.keyAt(lane, this.lane(lane)[1]++);
    const isShort =
      uri.url.length + (uri.via?.length ?? 0) < KEPT.characters && !uri.trail && !uri.page && !uri.request;
    if (isShort && lane !== CRAWL.putAside && this.lengthOf(lane) <= KEPT.places) store.putAndKeep(key, uri);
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
