import { createHash } from "node:crypto";
import { archivedReply, type ArchivedReply } from "../../crawler-pod/archive/archived-reply.ts";
import { digestLabel } from "../../crawler-pod/archive/digest.ts";
import { ArchiveDamage, readRecords, type RecordHeader } from "../../crawler-pod/archive/read-records.ts";
import { RECORD_ENDS } from "../../crawler-pod/archive/record-header.ts";
import type { ArchiveFiles } from "./archive-files.ts";
import type { Capture } from "./capture.ts";

/** A capture's record. Read it in one of the two ways, and close it. */
export interface OpenRecord {
  header: RecordHeader;
  /** As it is stored, but not compressed. */
  raw(): AsyncGenerator<Buffer>;
  reply(): Promise<ArchivedReply>;
  close: () => void;
}

export async function openRecord(files: ArchiveFiles, capture: Capture): Promise<OpenRecord> {
  const { shard, filename, offset, length } = capture;
  const source = await files.openRange(shard, filename, { offset, length });
  const records = readRecords(source, { start: offset });
  const close = (): void => {
    source.destroy();
    records.return(undefined).catch(() => undefined);
  };
  const fail = (error: unknown): never => {
    close();
    if (!(error instanceof ArchiveDamage)) throw error;
    throw new Error(`${filename} of shard ${shard} is damaged at ${error.message}`, { cause: error });
  };
  async function* named(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    try {
      yield* bytes;
    } catch (error) {
      fail(error);
    }
  }

  const next = await records.next().catch(fail);
  if (next.done || next.value.header.url !== capture.url)
    return fail(new ArchiveDamage(offset, "the record that its index names is not there"));
  const record = next.value;
  // A gzip member has a checksum of its own, and a revisit has no body.
  const needsDigest = !record.gzipHeader && record.header.type !== "revisit";
  async function* checked(payload: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const hash = createHash("sha1");
    for await (const bytes of payload) {
      hash.update(bytes);
      yield bytes;
    }
    if (digestLabel(hash.digest()) !== capture.digest)
      throw new ArchiveDamage(offset, "a body does not match its digest");
  }
  return {
    header: record.header,
    async *raw() {
      yield record.rawHeader;
      yield* named(record.block());
      yield RECORD_ENDS[record.header.format];
    },
    async reply() {
      const reply = await archivedReply(record).catch(fail);
      return { ...reply, payload: named(needsDigest ? checked(reply.payload) : reply.payload) };
    },
    close,
  };
}
