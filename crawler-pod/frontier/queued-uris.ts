import { InputError, parseInput } from "../../crds/values/input-error.ts";
import { regex, wholeMatch } from "../../crds/values/patterns.ts";
import { TIMED_OUT, within } from "../limits/time-limit.ts";
import { KINDS, parseQueued } from "../storage/keys.ts";
import { scanPartitions } from "../storage/scan-partitions.ts";
import type { Store } from "../storage/store.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import type { LaneNumber } from "./host/host-queue.ts";

const PAGE_LIMIT_MS = 250;

export interface Queued {
  uri: CrawlUri;
  host: string;
  lane: LaneNumber;
  place: number;
}

/** The queued URIs that a pattern matches as a whole, in pages that may be empty, each host's in their order. */
export async function* queuedMatching(store: Store, pattern: string): AsyncGenerator<Queued[]> {
  const test = wholeMatch(parseInput(regex, pattern, () => "the pattern"));
  for await (const page of scanPartitions<CrawlUri>(store, KINDS.queued)) {
    const found = within(PAGE_LIMIT_MS, () => page.filter(([, { url }]) => test.test(url)));
    if (found === TIMED_OUT) throw new InputError("the pattern: takes too long on some of the queued URIs");
    yield found.map(([key, uri]) => ({ uri, ...parseQueued(key) }) as Queued);
  }
}
