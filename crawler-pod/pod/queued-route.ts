import type { ServerResponse } from "node:http";
import { queuedMatching } from "../frontier/queued-uris.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { sendPages } from "./send-pages.ts";
import { type ServedShard, withStore } from "./served-shard.ts";

export function sendQueued(served: ServedShard, query: URLSearchParams, response: ServerResponse): Promise<void> {
  return withStore(served, (store) => {
    async function* uris(): AsyncGenerator<CrawlUri[]> {
      // A trail can hold cookies.
      for await (const page of queuedMatching(store, query.get("pattern") ?? ".*"))
        yield page.map(({ uri }) => ({ ...uri, trail: undefined }));
    }
    return sendPages(response, uris());
  });
}
