// Only the request record that follows a reply's record tells that it answers a POST.
import { indexKey } from "../../crawler-pod/archive/cdxj.ts";
import { postUrl } from "../../crawler-pod/archive/post-query.ts";
import { ArchiveDamage, type ArchiveRecord, readRecords } from "../../crawler-pod/archive/read-records.ts";
import type { ArchiveFiles } from "./archive-files.ts";
import type { Capture } from "./capture.ts";

/** Far more than a head and the longest body that a crawl sends. */
const MAX_REQUEST_BYTES = 512 << 10;

/** What a POST has sent. */
export interface Posted {
  contentType: string;
  body: Buffer;
}

/** `requestBody` is set for a POST. */
export function keyOf(url: string, requestBody: string | undefined): string {
  return indexKey(requestBody === undefined ? url : postUrl(url, requestBody));
}

/** Unset unless it is the request record of a POST. */
export async function postedIn(record: ArchiveRecord): Promise<Posted | undefined> {
  const { type, blockLength } = record.header;
  if (type !== "request" || blockLength > MAX_REQUEST_BYTES) return undefined;
  const chunks: Buffer[] = [];
  for await (const chunk of record.block()) chunks.push(chunk);
  const request = Buffer.concat(chunks);
  const headEnd = request.indexOf("\r\n\r\n");
  const head = request.toString("latin1", 0, Math.max(0, headEnd));
  if (!head.startsWith("POST ")) return undefined;
  return { contentType: /^content-type: *(.*)/im.exec(head)?.[1] ?? "", body: request.subarray(headEnd + 4) };
}

/** Unset if the request's record cannot be read. */
export async function postedFor(files: ArchiveFiles, capture: Capture): Promise<Posted | undefined> {
  const offset = capture.offset + capture.length;
  const bytes = await files.openRange(capture.shard, capture.filename, { offset, length: MAX_REQUEST_BYTES });
  try {
    for await (const record of readRecords(bytes, { start: offset })) return await postedIn(record);
  } catch (error) {
    if (!(error instanceof ArchiveDamage)) throw error;
  } finally {
    bytes.destroy();
  }
  return undefined;
}
