import { constants, crc32, deflateRawSync } from "node:zlib";
import { copyInto } from "../storage/copy-into.ts";
import { Deflater } from "./deflater.ts";
import { incompressibleStretches, WINDOW } from "./incompressible.ts";

/** Up to this size, clearing zlib's full tables would cost more than the compressing. */
const SMALL = 3800;
const SMALL_TABLES = { windowBits: 12, memLevel: 4 };

const MAX_BLOCK = 0xffff;
const GZIP_HEADER = Buffer.from("1f8b0800000000000003", "hex");
const EMPTY_LAST_BLOCK = Buffer.from("010000ffff", "hex");

/** Records are put together and packed here. A new buffer for each would count towards full collections of the heap. */
const workspace = Buffer.allocUnsafeSlow(1 << 20);
const packed = Buffer.allocUnsafeSlow(roomToPack(workspace.length));
/** By level, which is negative for the small tables. */
const deflaters = new Map<number, Deflater>();

/** More than deflate can make of so many bytes. */
function roomToPack(length: number): number {
  return length + Math.ceil(length / 8) + 1024;
}

/** The result is overwritten by the next call. */
function joined(parts: Uint8Array[]): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  if (length > workspace.length) return Buffer.concat(parts);
  let offset = 0;
  for (const part of parts) {
    copyInto(workspace, offset, part);
    offset += part.length;
  }
  return workspace.subarray(0, length);
}

function deflaterFor(length: number, level: number): Deflater {
  const isSmall = length <= SMALL;
  const key = isSmall ? -level : level;
  const deflater = deflaters.get(key) ?? new Deflater({ level, ...(isSmall && SMALL_TABLES) });
  deflaters.set(key, deflater);
  return deflater;
}

/** This and the next two give the offset after what they have written. The last bytes get the last block. */
function writeDeflated(bytes: Buffer, start: number, end: number, level: number, to: Buffer, offset: number): number {
  const own = bytes.subarray(start, end);
  const isLast = end === bytes.length;
  if (start === 0) return deflaterFor(own.length, level).deflate(own, isLast, to, offset);
  if (own.length === 0) return offset + EMPTY_LAST_BLOCK.copy(to, offset);
  const dictionary = bytes.subarray(Math.max(0, start - WINDOW), start);
  const finishFlush = isLast ? constants.Z_FINISH : constants.Z_SYNC_FLUSH;
  return offset + deflateRawSync(own, { level, dictionary, finishFlush }).copy(to, offset);
}

function writeStored(bytes: Uint8Array, to: Buffer, offset: number): number {
  let end = offset;
  for (let from = 0; from < bytes.length; from += MAX_BLOCK) {
    const block = bytes.subarray(from, from + MAX_BLOCK);
    end = to.writeUInt16LE(MAX_BLOCK - block.length, to.writeUInt16LE(block.length, to.writeUInt8(0, end)));
    to.set(block, end);
    end += block.length;
  }
  return end;
}

function writeTrailer(sum: number, length: number, to: Buffer, offset: number): number {
  return to.writeUInt32LE(length % 2 ** 32, to.writeUInt32LE(sum, offset));
}

/** One gzip member. What would not shrink is stored in it as it is. */
export function gzipParts(parts: Uint8Array[], level: number): Buffer {
  const bytes = joined(parts);
  const member = bytes.length > workspace.length ? Buffer.allocUnsafeSlow(roomToPack(bytes.length)) : packed;
  member.set(GZIP_HEADER);
  let offset = GZIP_HEADER.length;
  let done = 0;
  for (const { start, end } of bytes.length <= SMALL ? [] : incompressibleStretches(bytes)) {
    offset = writeDeflated(bytes, done, start, level, member, offset);
    offset = writeStored(bytes.subarray(start, end), member, offset);
    done = end;
  }
  offset = writeDeflated(bytes, done, bytes.length, level, member, offset);
  return Buffer.from(member.subarray(0, writeTrailer(crc32(bytes), bytes.length, member, offset)));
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
    writeStored(chunk, blocks, 0);
    sum = crc32(chunk, sum);
    length += chunk.length;
    yield blocks.subarray(0, needed);
  }
  const end = Buffer.concat([EMPTY_LAST_BLOCK], EMPTY_LAST_BLOCK.length + 8);
  writeTrailer(sum, length, end, EMPTY_LAST_BLOCK.length);
  yield end;
}
