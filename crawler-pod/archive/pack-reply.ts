import { createHash } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { PassThrough } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import type { Bytes } from "../commit/appended-files.ts";
import { ChunkDecoder } from "../fetch/chunk-decoder.ts";
import type { Reply } from "../fetch/reply.ts";
import { mediaTypeOf } from "../fetch/reply-head.ts";
import { GZIP_LEVEL, packRecord, RECORD_END, type RecordHeader, recordLine } from "./arc-format.ts";
import { digestLabel } from "./digest.ts";

export interface PackedReply {
  record?: Bytes;
  /** Of the body without its chunks' framing, but still in its content coding. */
  digest: string;
  size: number;
  /** The start of that body. */
  content: Buffer;
}

async function packFile(
  header: RecordHeader,
  wire: { file: string; length: number },
  compress: boolean,
  observe: (bytes: Buffer) => void,
): Promise<Bytes> {
  const file = `${wire.file}.record`;
  const output = createWriteStream(file);
  await pipeline(
    async function* () {
      yield recordLine(header, wire.length);
      for await (const bytes of createReadStream(wire.file, { highWaterMark: 256 << 10 })) {
        observe(bytes as Buffer);
        yield bytes;
      }
      yield RECORD_END;
    },
    compress ? createGzip({ level: GZIP_LEVEL, chunkSize: 256 << 10 }) : new PassThrough(),
    output,
  );
  return { file, length: output.bytesWritten };
}

/** Makes a reply's digest and any ARC record in one pass, and keeps up to `keepBytes` of its content for reading. */
export async function packReply(
  url: string,
  reply: Reply,
  arc: { compress: boolean } | undefined,
  keepBytes: number,
): Promise<PackedReply> {
  const sha1 = createHash("sha1");
  const chunks = reply.chunked ? new ChunkDecoder() : undefined;
  let kept = Buffer.allocUnsafe(Math.min(keepBytes, reply.wire.length - reply.headLength));
  let [size, headLeft] = [0, reply.headLength];

  const onContent = (content: Buffer): void => {
    sha1.update(content);
    if (size < kept.length) content.copy(kept, size);
    size += content.length;
  };
  const observe = (bytes: Buffer): void => {
    const body = bytes.subarray(headLeft);
    headLeft -= bytes.length - body.length;
    if (chunks) chunks.push(body, onContent);
    else onContent(body);
  };

  const { wire, address, timing, head } = reply;
  const header = { url, address, time: timing.start, mediaType: mediaTypeOf(head) };
  let record: Bytes | undefined;
  if (wire instanceof Uint8Array) {
    observe(Buffer.from(wire.buffer, wire.byteOffset, wire.length));
    record = arc && packRecord(header, wire, arc.compress);
  } else if (arc) {
    record = await packFile(header, wire, arc.compress, observe);
  } else {
    for await (const bytes of createReadStream(wire.file, { highWaterMark: 256 << 10 })) observe(bytes as Buffer);
  }
  kept = kept.subarray(0, size);
  return { record, digest: digestLabel(sha1), size, content: kept };
}
