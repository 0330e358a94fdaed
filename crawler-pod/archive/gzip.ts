import { crc32, gzipSync } from "node:zlib";

/** Up to this size, clearing zlib's full tables would cost more than the compressing. */
const SMALL = 3800;
const SMALL_TABLES = { windowBits: 12, memLevel: 4 };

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

/** One gzip member. */
export function gzipParts(parts: Uint8Array[], level: number): Buffer {
  const bytes = joined(parts);
  // The output chunk is about as large as the result will be, to leave little garbage. Its default is 16 KiB.
  if (bytes.length <= SMALL) return gzipSync(bytes, { level, ...SMALL_TABLES, chunkSize: bytes.length + 64 });
  return gzipSync(bytes, { level, chunkSize: Math.ceil(bytes.length / 4) });
}

const MAX_BLOCK = 0xffff;
const GZIP_HEADER = Buffer.from("1f8b0800000000000003", "hex");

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
    for (let from = 0, to = 0; from < chunk.length; from += MAX_BLOCK) {
      const block = chunk.subarray(from, from + MAX_BLOCK);
      to = blocks.writeUInt16LE(MAX_BLOCK - block.length, blocks.writeUInt16LE(block.length, blocks.writeUInt8(0, to)));
      blocks.set(block, to);
      to += block.length;
    }
    sum = crc32(chunk, sum);
    length += chunk.length;
    yield blocks.subarray(0, needed);
  }
  const end = Buffer.from("010000ffff0000000000000000", "hex");
  end.writeUInt32LE(length % 2 ** 32, end.writeUInt32LE(sum, 5));
  yield end;
}
