import { LRUCache } from "lru-cache";
import { requestIdOf } from "../uri/crawl-uri.ts";
import type { Host } from "./host/host.ts";
import { CRAWL_LANES, type LaneNumber } from "./host/host-queue.ts";

/** Of all hosts together. One host's index may be larger. */
const MAX_PLACES = 500_000;

export interface Place {
  lane: LaneNumber;
  place: number;
}

interface HostIndex {
  places: Map<string, Place>;
  /** For each lane, the first place that has not been read. */
  readTo: number[];
}

/** Finds a URL among those that the crawl has queued for its host. Each queue is read once, when it is first asked about. */
export class QueueIndex {
  private readonly hosts = new LRUCache<string, HostIndex>({
    maxSize: MAX_PLACES,
    sizeCalculation: ({ places }) => Math.min(places.size + 1, MAX_PLACES),
  });

  private readonly lanes: LaneNumber[];

  constructor(lanes = CRAWL_LANES) {
    this.lanes = lanes;
  }

  /** `id` is a URL, or that of a POST. */
  find(host: Host, id: string): Place | undefined {
    const found = this.indexOf(host).places.get(id);
    const uri = found && host.queue.at(found.lane, found.place);
    if (!found || (uri && requestIdOf(uri) === id)) return found;
    // It has been fetched since, or a removal has moved it. Those move only a lane's first two URIs.
    this.hosts.delete(host.name);
    return this.indexOf(host).places.get(id);
  }

  /** For a URI that has just been taken out of its lane, which moves two others. */
  noteRemoval({ name, queue }: Host, id: string, { lane, place }: Place): void {
    const places = this.hosts.get(name)?.places;
    places?.delete(id);
    for (const at of [place, queue.firstPlace(lane)]) {
      const moved = queue.at(lane, at);
      if (moved) places?.set(requestIdOf(moved), { lane, place: at });
    }
  }

  private indexOf({ name, queue }: Host): HostIndex {
    const kept = this.hosts.get(name);
    // It keeps the URIs that have been fetched, until they are most of it.
    const isOfUse = kept && kept.places.size <= 2 * queue.length + 1000;
    const { places, readTo } = isOfUse ? kept : { places: new Map<string, Place>(), readTo: [] };
    for (const lane of this.lanes) {
      const end = queue.endOf(lane);
      for (let place = Math.max(readTo[lane] ?? 0, queue.firstPlace(lane)); place < end; place++)
        places.set(requestIdOf(queue.at(lane, place) ?? { url: "" }), { lane, place });
      readTo[lane] = end;
    }
    const index = { places, readTo };
    this.hosts.set(name, index);
    return index;
  }
}
