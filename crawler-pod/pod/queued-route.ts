import type { ServerResponse } from "node:http";
import { queuedMatching, waitingMatching } from "../frontier/queued-uris.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { sendPages } from "./send-pages.ts";
import { type ServedShard, withStore } from "./served-shard.ts";

/** `dueAt` is an ISO time, and is set only for a URI that waits for a revisit. */
export type ListedUri = CrawlUri & { dueAt?: string };

export function sendQueued(served: ServedShard, query: URLSearchParams, response: ServerResponse): Promise<void> {
  return withStore(served, (store) => {
    async function* uris(): AsyncGenerator<ListedUri[]> {
      const pattern = query.get("pattern") ?? ".*";
      // A trail can hold cookies.
      for await (const page of queuedMatching(store, pattern))
        yield page.map(({ uri }) => ({ ...uri, trail: undefined }));
      for await (const page of waitingMatching(store, pattern))
        yield page.map(({ uri, time }) => ({ ...uri, dueAt: new Date(time).toISOString() }));
    }
    return sendPages(response, uris());
  });
}
