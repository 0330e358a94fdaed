import { createHash } from "node:crypto";
import { archivedReply } from "../../crawler-pod/archive/archived-reply.ts";
import { indexKey, indexLine } from "../../crawler-pod/archive/cdxj.ts";
import { digestLabel } from "../../crawler-pod/archive/digest.ts";
import { ArchiveDamage, type ArchiveRecord, readRecords } from "../../crawler-pod/archive/read-records.ts";
import { mediaTypeOf } from "../../crawler-pod/http/reply-head.ts";

const CAPTURE_TYPES = ["response", "resource", "revisit"];

async function lineFor(record: ArchiveRecord, filename: string): Promise<string> {
  const { url, time, type, fields } = record.header;
  const { head, payload } = await archivedReply(record);
  let digest = fields.get("warc-payload-digest");
  if (digest === undefined) {
    const hash = createHash("sha1");
    for await (const bytes of payload) hash.update(bytes);
    digest = digestLabel(hash.digest());
  }
  const mediaType = type === "revisit" ? "warc/revisit" : mediaTypeOf(head);
  const entry = { key: indexKey(url), url, time, mediaType, status: head.status, digest };
  return indexLine(entry, filename, record.offset, await record.storedLength()).trimEnd();
}

/** The lines that an archive file's index would have, in the order of the file. */
export async function* indexLinesOf(
  filename: string,
  bytes: AsyncIterable<Uint8Array>,
  onDamage: (damage: ArchiveDamage) => void,
): AsyncGenerator<string> {
  for await (const record of readRecords(bytes, { onDamage })) {
    if (!CAPTURE_TYPES.includes(record.header.type) || record.header.url.startsWith("dns:")) continue;
    try {
      yield await lineFor(record, filename);
    } catch (error) {
      if (!(error instanceof ArchiveDamage)) throw error;
    }
  }
}
