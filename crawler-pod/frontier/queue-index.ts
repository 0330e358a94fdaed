import { LRUCache } from "lru-cache";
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

  find(host: Host, url: string): Place | undefined {
    const found = this.indexOf(host).places.get(url);
    if (!found || host.queue.at(found.lane, found.place)?.url === url) return found;
    // It has been fetched since, or a removal has moved it. Those move only a lane's first two URIs.
    this.hosts.delete(host.name);
    return this.indexOf(host).places.get(url);
  }

  /** For a URI that has just been taken out of its lane, which moves two others. */
  noteRemoval({ name, queue }: Host, url: string, { lane, place }: Place): void {
    const places = this.hosts.get(name)?.places;
    places?.delete(url);
    for (const at of [place, queue.firstPlace(lane)]) {
      const moved = queue.at(lane, at);
      if (moved) places?.set(moved.url, { lane, place: at });
    }
  }

  private indexOf({ name, queue }: Host): HostIndex {
    const { places, readTo } = this.hosts.get(name) ?? { places: new Map<string, Place>(), readTo: [] };
    for (const lane of CRAWL_LANES) {
      const end = queue.endOf(lane);
      for (let place = Math.max(readTo[lane] ?? 0, queue.firstPlace(lane)); place < end; place++)
        places.set(queue.at(lane, place)?.url ?? "", { lane, place });
      readTo[lane] = end;
    }
    const index = { places, readTo };
    this.hosts.set(name, index);
    return index;
  }
}
