import { isWellRendered, parseRenderLine } from "../logs/render-log.ts";
import { type EndedUri, NOT_ASKED, UNRENDERED } from "./gap.ts";
import type { ReadLog } from "./logged-gaps.ts";

/** The pages whose render has failed, and in a crawl that is `over` those that were still waiting for it. */
export async function renderGaps(read: ReadLog, over: boolean): Promise<EndedUri[]> {
  const open = new Map<string, EndedUri>();
  for await (const page of read("render")) {
    for (const { event, url, hops, via } of page.map(parseRenderLine)) {
      if (isWellRendered(event) || (event === "queued" && !over)) open.delete(url);
      else {
        // As a link, whatever led to it: it is the page that lacks something.
        const gap = {
          url,
          hops: hops && `${hops.slice(0, -1)}L`,
          via,
          status: NOT_ASKED,
          notes: [`${UNRENDERED}:${event}`],
        };
        const own = structuredClone(gap);
        open.set(own.url, own);
      }
    }
  }
  return [...open.values()];
}
