import { createHash } from "node:crypto";
import { archivedReply } from "../../crawler-pod/archive/archived-reply.ts";
import { digestLabel } from "../../crawler-pod/archive/digest.ts";
import type { ArchiveRecord } from "../../crawler-pod/archive/read-records.ts";
import { arcDate } from "../../crawler-pod/archive/times.ts";
import { mediaTypeOf } from "../../crawler-pod/http/reply-head.ts";
import { type Posted, postedIn } from "../archive/posted.ts";

const CAPTURE_TYPES = ["response", "resource", "revisit"];
const OTHER_TYPES = ["warcinfo", "request", "metadata"];
/** zlib's marks for the level, and for Unix, Windows and macOS. */
const LEVEL_MARKS = [0, 2, 4];
const SYSTEM_MARKS = [3, 10, 19];

/** A download as a record has it, in the terms of an index. */
export interface RecordedCapture {
  url: string;
  timestamp: string;
  digest: string;
  status: number;
  /** Unset if the record does not tell. */
  mime?: string;
  /** Set for a revisit. After a 304, crawl.log has another digest than the record. */
  revisit?: { url: string; notModified: boolean };
}

export interface CheckedRecord {
  length: number;
  capture?: RecordedCapture;
  /** Set for the request of a POST. */
  posted?: Posted;
  problem?: string;
}

/** No CRC covers these bytes, but a crawl writes no time, name or comment there. An ARC's first has an extra field. */
function isOwnGzipHeader({ gzipHeader: bytes, header }: ArchiveRecord): boolean {
  if (!bytes) return true;
  const flags = header.format === "ARC" && header.type === "warcinfo" ? 4 : 0;
  const marked = LEVEL_MARKS.includes(bytes.readUInt8(8)) && SYSTEM_MARKS.includes(bytes.readUInt8(9));
  return marked && bytes.readUInt8(3) === flags && bytes.readUInt32LE(4) === 0;
}

async function captureIn(record: ArchiveRecord): Promise<RecordedCapture> {
  const { format, type, url, time, contentType, isHttp, fields } = record.header;
  const { head, payload } = await archivedReply(record);
  const { status } = head;
  const timestamp = arcDate(time);
  if (type === "revisit") {
    const notModified = fields.get("warc-profile")?.endsWith("/server-not-modified") ?? false;
    const revisit = { url: fields.get("warc-refers-to-target-uri") ?? url, notModified };
    return { url, timestamp, status, digest: fields.get("warc-payload-digest") ?? "", mime: "warc/revisit", revisit };
  }
  const hash = createHash("sha1");
  for await (const bytes of payload) hash.update(bytes);
  const mediaType = format === "ARC" ? contentType : isHttp ? mediaTypeOf(head) : undefined;
  const mime = mediaType === "no-type" ? "unk" : mediaType;
  return { url, timestamp, status, digest: digestLabel(hash.digest()), mime };
}

/** Reads a record to its end, and compares it with the digests in its header. Throws an ArchiveDamage as it does. */
export async function checkRecord(record: ArchiveRecord): Promise<CheckedRecord> {
  const { format, type, fields } = record.header;
  const block = format === "WARC" ? createHash("sha1") : undefined;
  if (block) record.onChunk = (chunk) => void block.update(chunk);
  const capture = CAPTURE_TYPES.includes(type) ? await captureIn(record) : undefined;
  const posted = await postedIn(record);
  const length = await record.storedLength();

  const problemOf = (): string | undefined => {
    if (!isOwnGzipHeader(record)) return "a gzip header is not as it was written";
    if (!capture && !OTHER_TYPES.includes(type)) return "a record has an unknown WARC-Type";
    if (block && fields.get("warc-block-digest") !== digestLabel(block.digest()))
      return "a record does not match its WARC-Block-Digest";
    const payloadDigest = fields.get("warc-payload-digest");
    if (capture && payloadDigest !== undefined && payloadDigest !== capture.digest)
      return "a record does not match its WARC-Payload-Digest";
    return undefined;
  };
  return { length, capture, posted, problem: problemOf() };
}
