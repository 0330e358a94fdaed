// Finds the records of an ARC that a revisit record can refer to.
import { createHash } from "node:crypto";
import type { Readable } from "node:stream";
import { constants, gunzipSync } from "node:zlib";
import { archivedReply } from "../archive/archived-reply.ts";
import { ByteReader } from "../archive/byte-reader.ts";
import { digestLabel } from "../archive/digest.ts";
import { GZIP_MAGIC } from "../archive/read-member.ts";
import { ArchiveDamage, readRecords } from "../archive/read-records.ts";
import { parseRecordHeader } from "../archive/record-header.ts";
import { framingOf, parseHead } from "../http/reply-head.ts";
import type { IndexedOriginal } from "./history.ts";

/** How much of a record is read in search of the end of its head. The last is more than the fetcher takes. */
const HEAD_BYTES = [1 << 10, 16 << 10, 512 << 10];
const BLANK_LINE = /[^\r\n]\r{0,2}\n\r?\n/;
/** A shorter way to the next record is read rather than sought. */
const SEEK_BYTES = 1 << 20;

/** A line of an ARC's index. */
export interface ArcEntry extends Omit<IndexedOriginal, "chunked"> {
  offset: number;
  length: number;
}

export interface ArcFile {
  open(start: number): Promise<Readable>;
  seeks: boolean;
}

/** Unset if the head goes on beyond these bytes. Throws if they are not the start of that record. */
function isChunked(stored: Buffer, { url, length }: ArcEntry): boolean | undefined {
  const whole = stored.length === length;
  const bytes = stored[0] === GZIP_MAGIC[0] ? gunzipSync(stored, { finishFlush: constants.Z_SYNC_FLUSH }) : stored;
  const parsed = parseRecordHeader(bytes, whole);
  if (!parsed) return undefined;
  if (parsed.header.url !== url) throw new Error("another record is here");
  if (!parsed.header.isHttp) return false;
  const text = bytes.toString("latin1", parsed.length, parsed.length + (HEAD_BYTES.at(-1) ?? 0));
  const end = BLANK_LINE.exec(text)?.index;
  if (end === undefined && !whole) return undefined;
  return framingOf(parseHead(text.slice(0, end === undefined ? undefined : end + 1))) === "chunked";
}

async function framingAhead(input: ByteReader, entry: ArcEntry): Promise<boolean | undefined> {
  for (const wanted of HEAD_BYTES.map((bytes) => Math.min(bytes, entry.length))) {
    await input.fill(wanted);
    try {
      const chunked = isChunked(input.ahead.subarray(0, wanted), entry);
      if (chunked !== undefined) return chunked;
    } catch {
      return undefined;
    }
  }
  return undefined;
}

/** An index lacks a record's framing, so its head is read. A record that cannot be read comes as `undefined`. */
export async function* indexedOriginals(
  file: ArcFile,
  entries: ArcEntry[],
): AsyncGenerator<IndexedOriginal | undefined> {
  let input: ByteReader | undefined;
  try {
    for (const entry of entries.toSorted((a, b) => a.offset - b.offset)) {
      const { url, time, digest, offset } = entry;
      if (!input || (file.seeks && offset - input.position > SEEK_BYTES)) {
        await input?.close();
        const start = file.seeks ? offset : 0;
        input = new ByteReader(await file.open(start), start);
      }
      while (input.position < offset && (await input.read(offset - input.position)).length > 0);
      const chunked = await framingAhead(input, entry);
      yield chunked === undefined ? undefined : { url, time, digest, chunked };
    }
  } finally {
    await input?.close();
  }
}

/** For an ARC with no index, which must be read whole. */
export async function* unindexedOriginals(
  file: ArcFile,
  wanted: (url: string) => boolean,
): AsyncGenerator<IndexedOriginal | undefined> {
  const damages: ArchiveDamage[] = [];
  for await (const record of readRecords(await file.open(0), { onDamage: (damage) => (damages[0] = damage) })) {
    const { url, time } = record.header;
    if (!/^(https?|ftp):/.test(url) || !wanted(url)) continue;
    try {
      const { head, chunked, payload } = await archivedReply(record);
      if (head.status !== 200) continue;
      const sha1 = createHash("sha1");
      for await (const bytes of payload) sha1.update(bytes);
      yield { url, time, digest: digestLabel(sha1.digest()), chunked };
    } catch (error) {
      if (!(error instanceof ArchiveDamage)) throw error;
    }
  }
  if (damages.length > 0) yield undefined;
}
