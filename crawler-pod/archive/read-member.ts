import { crc32, createInflateRaw, type InflateRaw, inflateRawSync } from "node:zlib";
import { gzipHeaderLength } from "../http/content-coding.ts";
import type { ByteReader } from "./byte-reader.ts";

export const GZIP_MAGIC = Buffer.from([0x1f, 0x8b, 8]);
/** A member that is within both is inflated in one call, which is many times cheaper than a stream. */
export const SMALL_MEMBER_BYTES = 256 << 10;
const SMALL_CONTENT_BYTES = 4 << 20;
const TRAILER_BYTES = 8;
const CHUNK_BYTES = 256 << 10;

/** The bytes are wrong, as opposed to the stream that brings them having failed. */
export class BadBytes extends Error {}

function trailerMatches(trailer: Buffer, sum: number, length: number): boolean {
  return trailer.readUInt32LE(0) === sum && trailer.readUInt32LE(4) === length % 2 ** 32;
}

function headerLength(bytes: Buffer): number {
  if (!GZIP_MAGIC.subarray(0, bytes.length).equals(bytes.subarray(0, 3)))
    throw new BadBytes("no gzip member begins here");
  const length = gzipHeaderLength(bytes);
  if (length === undefined) throw new BadBytes("the file ends inside a gzip member");
  if (bytes.readUInt8(3) > 31) throw new BadBytes("a gzip header has unknown flags");
  return length;
}

/** The checked content of the member that is wholly in `input.ahead`. If there is no such, nothing is taken. */
export function takeSmallMember(input: ByteReader): Buffer | undefined {
  const bytes = input.ahead.subarray(0, SMALL_MEMBER_BYTES);
  const start = headerLength(bytes);
  let inflated: { buffer: Buffer; engine: InflateRaw };
  try {
    const options = { info: true, maxOutputLength: SMALL_CONTENT_BYTES };
    inflated = inflateRawSync(bytes.subarray(start), options) as unknown as typeof inflated;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "Z_DATA_ERROR") throw new BadBytes(`a gzip member cannot be inflated: ${message}`);
    return undefined;
  }
  const { buffer, engine } = inflated;
  const end = start + engine.bytesWritten;
  if (end + TRAILER_BYTES > bytes.length) return undefined;
  if (!trailerMatches(bytes.subarray(end), crc32(buffer), buffer.length))
    throw new BadBytes("a gzip member does not match its checksum");
  input.take(end + TRAILER_BYTES);
  return buffer;
}

/** Gives the inflater its input piece by piece, and takes from `input` just what it has used. */
async function feed(input: ByteReader, inflater: InflateRaw): Promise<void> {
  for (;;) {
    await input.fill(1);
    const piece = input.ahead.subarray(0, CHUNK_BYTES);
    if (piece.length === 0) return void inflater.end();
    const before = inflater.bytesWritten;
    await new Promise<void>((resolve) => {
      inflater.once("close", resolve).write(piece, () => {
        inflater.off("close", resolve);
        resolve();
      });
    });
    const used = inflater.bytesWritten - before;
    input.take(used);
    if (used < piece.length || inflater.destroyed) return;
  }
}

/** The content of a member of any size. Its checksum is checked after the last chunk. */
export async function* streamMember(input: ByteReader): AsyncGenerator<Buffer> {
  input.take(headerLength(input.ahead));
  const inflater = createInflateRaw({ chunkSize: CHUNK_BYTES });
  const feeding = feed(input, inflater).catch((error: Error) => void inflater.destroy(error));
  let sum = 0;
  let length = 0;
  try {
    for await (const chunk of inflater.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      sum = crc32(chunk, sum);
      length += chunk.length;
      yield chunk;
    }
    await feeding;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "Z_BUF_ERROR") throw new BadBytes("the file ends inside a gzip member");
    throw code?.startsWith("Z_") ? new BadBytes(`a gzip member cannot be inflated: ${message}`) : error;
  } finally {
    inflater.destroy();
    await feeding;
  }
  await input.fill(TRAILER_BYTES);
  if (input.ahead.length < TRAILER_BYTES) throw new BadBytes("the file ends inside a gzip member");
  if (!trailerMatches(input.take(TRAILER_BYTES), sum, length))
    throw new BadBytes("a gzip member does not match its checksum");
}
