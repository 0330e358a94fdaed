import type { HostKeys } from "../../storage/keys.ts";
import type { Store } from "../../storage/store.ts";
import { type CrawlUri, isNavigation } from "../../uri/crawl-uri.ts";
import { HostPart } from "./host-part.ts";

/** The places of a lane's first URI and of the next one to be added. Numbered places make every read a point read. */
type Lane = [head: number, tail: number];

export type LaneNumber = 0 | 1 | 2;

export interface QueueFields {
  /** Prerequisites; then seeds, embeds and redirects; then links. */
  lanes: [Lane, Lane, Lane];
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

function laneOf(uri: CrawlUri): LaneNumber {
  if (uri.robotsFor) return 0;
  return isNavigation(uri.hops) ? 2 : 1;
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

  push(uri: CrawlUri): void {
    const lane = laneOf(uri);
    this.storage.store.put(this.keyAt(lane, this.fields.lanes[lane][1]), uri);
    this.fields.lanes[lane][1]++;
    this.save();
  }

  head(): QueueHead | undefined {
    const { lanes } = this.fields;
    const lane = ([0, 1, 2] as const).find((n) => lanes[n][0] < lanes[n][1]);
    if (lane === undefined) return undefined;
    const uri = this.at(lane, this.firstPlace(lane));
    if (!uri) throw new Error(`the frontier is damaged: the first URI of ${this.storage.host} is missing`);
    return { uri, lane };
  }

  firstPlace(lane: LaneNumber): number {
    return this.fields.lanes[lane][0];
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
    this.fields.lanes[lane][0]++;
    this.save();
  }

  private keyAt(lane: LaneNumber, place: number): string {
    return this.storage.keys.queued(this.storage.host, lane, place);
  }
}
