import { ChunkDecoder } from "../http/chunk-decoder.ts";
import { readAhead } from "../http/decode-stream.ts";
import { framingOf, parseHead, type ReplyHead } from "../http/reply-head.ts";
import type { ArchiveRecord } from "./read-records.ts";

/** The fetcher archives no longer head. */
const MAX_HEAD_BYTES = 256 << 10;
const BLANK_LINE = /[^\r\n]\r{0,2}\n\r?\n/;

/** The reply in a record. */
export interface ArchivedReply {
  /** What came with no head, as over FTP, gets one with its media type. */
  head: ReplyHead;
  chunked: boolean;
  /** The bytes after the head, with any chunks' framing. */
  storedLength: number;
  /** The body without that framing, and still in its content coding. It can be read once. */
  payload: AsyncIterable<Buffer>;
  /** Whether the body ends early. Of a chunked one in an ARC that is known only after it has been read. */
  isCut(): boolean;
}

function headOfResource({ contentType, type }: ArchiveRecord["header"]): ReplyHead {
  const isKnown = type !== "revisit" && contentType.includes("/") && contentType !== "application/octet-stream";
  return { status: 200, headers: isKnown ? [["content-type", contentType]] : [] };
}

export async function archivedReply(record: ArchiveRecord): Promise<ArchivedReply> {
  const { header } = record;
  let text = "";
  const { start, rest } = await readAhead(record.block(), (piece) => {
    text += header.isHttp ? piece.toString("latin1", 0, MAX_HEAD_BYTES - text.length) : "";
    return !header.isHttp || text.length === MAX_HEAD_BYTES || BLANK_LINE.test(text);
  });
  const blank = BLANK_LINE.exec(text);
  const headLength = blank ? blank.index + blank[0].length : text.length;
  const head = header.isHttp ? parseHead(text.slice(0, headLength)) : headOfResource(header);
  const framing = framingOf(head);
  const storedLength = header.blockLength - headLength;
  let cut = header.fields.has("warc-truncated") || (typeof framing === "number" && storedLength < framing);

  async function* stored(): AsyncGenerator<Buffer> {
    yield start.subarray(headLength);
    yield* rest;
  }
  async function* withoutFraming(): AsyncGenerator<Buffer> {
    const chunks = new ChunkDecoder();
    for await (const bytes of stored()) {
      const contents: Buffer[] = [];
      chunks.push(bytes, (content) => contents.push(content));
      yield Buffer.concat(contents);
    }
    cut ||= !chunks.done && !chunks.gaveUp;
  }
  const chunked = framing === "chunked";
  return { head, chunked, storedLength, payload: chunked ? withoutFraming() : stored(), isCut: () => cut };
}
