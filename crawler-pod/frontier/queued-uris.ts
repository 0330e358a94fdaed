import { InputError, parseInput } from "../../crds/values/input-error.ts";
import { regex } from "../../crds/values/patterns.ts";
import { TIMED_OUT, within } from "../limits/time-limit.ts";
import { Pattern } from "../patterns/pattern.ts";
import { KINDS, parseQueued } from "../storage/keys.ts";
import { scanPartitions } from "../storage/scan-partitions.ts";
import type { Store } from "../storage/store.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import type { LaneNumber } from "./host/host-queue.ts";

const PAGE_LIMIT_MS = 250;
/** The letter of `HostKeys.scheduled`. */
const SCHEDULED = "t";

export interface Queued {
  uri: CrawlUri;
  host: string;
  lane: LaneNumber;
  place: number;
}

/** A URI that waits for its next visit. */
export interface Waiting {
  uri: CrawlUri;
  time: number;
}

async function* entriesMatching(store: Store, kind: string, pattern: string): AsyncGenerator<[string, CrawlUri][]> {
  const test = new Pattern(parseInput(regex, pattern, () => "the pattern"));
  for await (const page of scanPartitions<CrawlUri>(store, kind)) {
    const found = within(PAGE_LIMIT_MS, () => page.filter(([, { url }]) => test.test(url)));
    if (found === TIMED_OUT) throw new InputError("the pattern: takes too long on some of the queued URIs");
    yield found;
  }
}

/** The queued URIs that a pattern matches as a whole, in pages that may be empty, each host's in their order. */
export async function* queuedMatching(store: Store, pattern: string): AsyncGenerator<Queued[]> {
  for await (const page of entriesMatching(store, KINDS.queued, pattern))
    yield page.map(([key, uri]) => ({ uri, ...parseQueued(key) }) as Queued);
}

/** The same for those that wait for a revisit. */
export async function* waitingMatching(store: Store, pattern: string): AsyncGenerator<Waiting[]> {
  for await (const page of entriesMatching(store, SCHEDULED, pattern))
    yield page.map(([key, uri]) => ({ uri, time: Number.parseInt(key.slice(0, 12), 16) }));
}
