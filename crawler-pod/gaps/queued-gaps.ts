import type { Ending } from "../../crds/control.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { type EndedUri, LEFT_QUEUED, NOT_ASKED } from "./gap.ts";

/** A URI that was still queued when the crawl ended. One that only waited for a revisit has been archived. */
export function leftQueued(uris: CrawlUri[], ending: Ending): EndedUri[] {
  return uris
    .filter(({ revisit, lineage, wanted }) => !revisit && !wanted?.unarchived && !lineage?.probe)
    .map(({ url, hops, via }) => ({ url, hops, via, status: NOT_ASKED, notes: [`${LEFT_QUEUED}:${ending}`] }));
}
