import { constants, crc32, deflateRawSync, gzipSync, type ZlibOptions } from "node:zlib";
import { incompressibleStretches, WINDOW } from "./incompressible.ts";

/** Up to this size, clearing zlib's full tables would cost more than the compressing. */
const SMALL = 3800;
const SMALL_TABLES = { windowBits: 12, memLevel: 4 };

const MAX_BLOCK = 0xffff;
const GZIP_HEADER = Buffer.from("1f8b0800000000000003", "hex");

/** Records are put together here. A new buffer for each would count towards full collections of the heap. */
const workspace = Buffer.allocUnsafeSlow(1 << 20);

/** The result is overwritten by the next call. */
function joined(parts: Uint8Array[]): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  if (length > workspace.length) return Buffer.concat(parts);
  let offset = 0;
  for (const part of parts) {
    // Replies are in shared memory, from which `set` and `copy` take ten times as long.
    if (part.length > 0) workspace.fill(part, offset, offset + part.length);
    offset += part.length;
  }
  return workspace.subarray(0, length);
}

function optionsFor({ length }: Buffer, level: number): ZlibOptions {
  // The output chunk is about as large as the result will be, to leave little garbage. Its default is 16 KiB.
  if (length <= SMALL) return { level, ...SMALL_TABLES, chunkSize: length + 64 };
  return { level, chunkSize: Math.ceil(length / 4) };
}

/** Blocks that end on a whole byte, so that others can follow. They may refer to the bytes before `start`. */
function deflatedBlocks(bytes: Buffer, start: number, end: number, level: number): Buffer[] {
  if (start === end) return [];
  const own = bytes.subarray(start, end);
  const options = { ...optionsFor(own, level), finishFlush: constants.Z_SYNC_FLUSH };
  if (start > 0) options.dictionary = bytes.subarray(Math.max(0, start - WINDOW), start);
  return [deflateRawSync(own, options)];
}

function storedBlocks(bytes: Uint8Array): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  for (let from = 0; from < bytes.length; from += MAX_BLOCK) {
    const block = bytes.subarray(from, from + MAX_BLOCK);
    const { length } = block;
    pieces.push(Uint8Array.of(0, length, length >> 8, ~length, ~length >> 8), block);
  }
  return pieces;
}

/** An empty last block, and gzip's trailer. */
function ending(sum: number, length: number): Buffer {
  const end = Buffer.from("010000ffff0000000000000000", "hex");
  end.writeUInt32LE(length % 2 ** 32, end.writeUInt32LE(sum, 5));
  return end;
}

/** One gzip member. What would not shrink is stored in it as it is. */
export function gzipParts(parts: Uint8Array[], level: number): Buffer {
  const bytes = joined(parts);
  const stretches = bytes.length <= SMALL ? [] : incompressibleStretches(bytes);
  if (stretches.length === 0) return gzipSync(bytes, optionsFor(bytes, level));
  const pieces: Uint8Array[] = [GZIP_HEADER];
  let done = 0;
  for (const { start, end } of stretches) {
    pieces.push(...deflatedBlocks(bytes, done, start, level), ...storedBlocks(bytes.subarray(start, end)));
    done = end;
  }
  pieces.push(...deflatedBlocks(bytes, done, bytes.length, level), ending(crc32(bytes), bytes.length));
  return Buffer.concat(pieces);
}

/** One gzip member that only stores, through a single buffer. zlib would do the same with a new one for each chunk. */
export async function* storedMember(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let sum = 0;
  let length = 0;
  let blocks = Buffer.alloc(0);
  yield GZIP_HEADER;
  for await (const chunk of chunks) {
    if (chunk.length === 0) continue;
    const needed = chunk.length + 5 * Math.ceil(chunk.length / MAX_BLOCK);
    if (blocks.length < needed) blocks = Buffer.allocUnsafeSlow(needed);
    let offset = 0;
    for (const piece of storedBlocks(chunk)) {
      blocks.set(piece, offset);
      offset += piece.length;
    }
    sum = crc32(chunk, sum);
    length += chunk.length;
    yield blocks.subarray(0, needed);
  }
  yield ending(sum, length);
}
