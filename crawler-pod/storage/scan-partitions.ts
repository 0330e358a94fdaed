import { setImmediate as nextTurn } from "node:timers/promises";
import { PARTITIONS } from "../uri/partition.ts";
import { partitionOfKey, partitionPrefix } from "./keys.ts";
import type { Store } from "./store.ts";

const PAGE = 250;
/** Partitions that may be looked into in one turn. */
const SEEKS = 64;

/** A small crawl leaves nearly all partitions empty, and a look into each takes longer than reading all that it has. */
function nextInUse(store: Store, partition: number): number {
  if (partition === PARTITIONS) return partition;
  const key = store.firstKey(partitionPrefix(partition), partitionPrefix(PARTITIONS));
  return key === undefined ? PARTITIONS : partitionOfKey(key);
}

/** The committed entries of one kind, in pages with a turn of the event loop between them, so that the crawl goes on. */
export async function* scanPartitions<T>(store: Store, kind: string): AsyncGenerator<[key: string, value: T][]> {
  let page: [string, T][] = [];
  let isSmall = store.isSmall;
  for (let partition = 0, seeks = 0, from = ""; partition < PARTITIONS;) {
    let more = false;
    for (const entry of store.scan<T>(partitionPrefix(partition) + kind, from)) {
      more = page.length === PAGE;
      if (more) from = entry[0];
      if (more) break;
      page.push(entry);
    }
    if (!more) {
      partition = isSmall ? nextInUse(store, partition + 1) : partition + 1;
      seeks++;
      from = "";
    }
    if (!more && seeks % SEEKS !== 0 && partition < PARTITIONS) continue;
    if (page.length > 0) yield page;
    page = [];
    await nextTurn();
    isSmall &&= partition < PARTITIONS && store.isSmall;
  }
}
