import { setImmediate as nextTurn } from "node:timers/promises";
import { PARTITIONS } from "../uri/partition.ts";
import { partitionPrefix } from "./keys.ts";
import type { Store } from "./store.ts";

const PAGE = 250;
/** Partitions that may be looked into in one turn. */
const SEEKS = 64;

/** The committed entries of one kind, in pages with a turn of the event loop between them, so that the crawl goes on. */
export async function* scanPartitions<T>(store: Store, kind: string): AsyncGenerator<[key: string, value: T][]> {
  let page: [string, T][] = [];
  for (let partition = 0, from = ""; partition < PARTITIONS;) {
    let more = false;
    for (const entry of store.scan<T>(partitionPrefix(partition) + kind, from)) {
      more = page.length === PAGE;
      if (more) from = entry[0];
      if (more) break;
      page.push(entry);
    }
    if (!more) {
      partition++;
      from = "";
    }
    if (!more && partition % SEEKS !== 0) continue;
    if (page.length > 0) yield page;
    page = [];
    await nextTurn();
  }
}
