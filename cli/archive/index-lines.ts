import { createHash } from "node:crypto";
import { archivedReply } from "../../crawler-pod/archive/archived-reply.ts";
import { type IndexEntry, indexLine } from "../../crawler-pod/archive/cdxj.ts";
import { digestLabel } from "../../crawler-pod/archive/digest.ts";
import { postQuery } from "../../crawler-pod/archive/post-query.ts";
import { ArchiveDamage, type ArchiveRecord, readRecords } from "../../crawler-pod/archive/read-records.ts";
import { mediaTypeOf } from "../../crawler-pod/http/reply-head.ts";
import { keyOf, type Posted, postedIn } from "./posted.ts";

const CAPTURE_TYPES = ["response", "resource", "revisit"];

type Placed = Omit<IndexEntry, "key"> & { offset: number; length: number };

async function entryFor(record: ArchiveRecord): Promise<Placed> {
  const { url, time, type, fields } = record.header;
  const { head, payload } = await archivedReply(record);
  let digest = fields.get("warc-payload-digest");
  if (digest === undefined) {
    const hash = createHash("sha1");
    for await (const bytes of payload) hash.update(bytes);
    digest = digestLabel(hash.digest());
  }
  const mediaType = type === "revisit" ? "warc/revisit" : mediaTypeOf(head);
  return {
    url,
    time,
    mediaType,
    status: head.status,
    digest,
    offset: record.offset,
    length: await record.storedLength(),
  };
}

function lineOf(entry: Placed, filename: string, posted?: Posted): string {
  const requestBody = posted && postQuery(posted.contentType, posted.body);
  const key = keyOf(entry.url, requestBody);
  return indexLine({ ...entry, key, requestBody }, filename, entry.offset, entry.length).trimEnd();
}

function unlessDamaged(error: unknown): undefined {
  if (!(error instanceof ArchiveDamage)) throw error;
}

/** The lines that an archive file's index would have, in the order of the file. */
export async function* indexLinesOf(
  filename: string,
  bytes: AsyncIterable<Uint8Array>,
  onDamage: (damage: ArchiveDamage) => void,
): AsyncGenerator<string> {
  let last: Placed | undefined;
  for await (const record of readRecords(bytes, { onDamage })) {
    const { type, url } = record.header;
    if (last) yield lineOf(last, filename, url === last.url ? await postedIn(record).catch(unlessDamaged) : undefined);
    const isIndexed = CAPTURE_TYPES.includes(type) && !url.startsWith("dns:");
    last = isIndexed ? await entryFor(record).catch(unlessDamaged) : undefined;
  }
  if (last) yield lineOf(last, filename);
}
