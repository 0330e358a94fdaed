import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { LRUCache } from "lru-cache";
import { packRecord } from "../archive/record.ts";
import { replyForm } from "../archive/warc-format.ts";
import type { Reply } from "../http/reply.ts";
import { mediaTypeOf } from "../http/reply-head.ts";
import { CAPACITY } from "../limits/capacity.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";

const KEPT_BYTES = 4 * CAPACITY.cacheBytes;
/** After this, a body that could not be fetched again is tried once more for the next page that needs it. */
const FAILURE_MS = 60_000;

/** The reply as a WARC record, so that it is read like one from an archive. Unset if it is not worth the room. */
export async function copyOf({ url, wanted }: CrawlUri, reply: Reply): Promise<Buffer | undefined> {
  const { wire, address, timing, head } = reply;
  if (wire.length > (wanted ? KEPT_BYTES / 2 : 1 << 20)) return undefined;
  const bytes = wire instanceof Uint8Array ? wire : await readFile(wire.file);
  const facts = { url, address, time: timing.start, mediaType: mediaTypeOf(head), id: randomUUID() };
  return packRecord(replyForm(facts, reply, { digest: "" }, "1.1"), bytes, 0);
}

/** Of a reply, or of the failure to get one again. `name` is its own, so that a newer one is not read in its place. */
export interface Copy {
  name: string;
  bytes?: Buffer;
}

/**
 * The latest replies, in memory. A browser gets them before their commit, and gets those that are in no archive here:
 * duplicates, and what has been fetched again for it.
 */
export class RecentReplies {
  private readonly copies = new LRUCache<string, Copy>({
    maxSize: KEPT_BYTES,
    sizeCalculation: ({ bytes }, id) => (bytes?.length ?? 0) + id.length + 200,
  });

  get(id: string): Copy | undefined {
    return this.copies.get(id);
  }

  set(id: string, bytes: Buffer | undefined): void {
    this.copies.set(id, { name: randomUUID(), bytes }, { ttl: bytes ? 0 : FAILURE_MS });
  }

  clear(): void {
    this.copies.clear();
  }

  delete(id: string): void {
    this.copies.delete(id);
  }
}
