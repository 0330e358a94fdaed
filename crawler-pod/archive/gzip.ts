import { constants, crc32, createGzip, gzipSync } from "node:zlib";

/** The part of a zlib stream that Node's own gzipSync drives. */
interface Engine {
  _writeState: Uint32Array;
  _handle?: {
    writeSync?(
      flush: number,
      input: Uint8Array,
      from: number,
      length: number,
      output: Buffer,
      to: number,
      room: number,
    ): void;
    reset(): void;
  };
}

/** Up to this size, clearing zlib's full tables would cost more than the compressing. */
const SMALL = 3800;
const MAX_LENGTH = 1 << 20;

const engines = new Map<number, Engine>();
let output: Buffer | undefined;

function engineFor(level: number, small: boolean): Engine {
  const key = small ? -level : level;
  const engine =
    engines.get(key) ?? (createGzip({ level, ...(small && { windowBits: 12, memLevel: 4 }) }) as unknown as Engine);
  engines.set(key, engine);
  return engine;
}

/** One gzip member. A stream is used again where Node allows it, since making one costs more than a small record does. */
export function gzipParts(parts: Uint8Array[], level: number): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const { _handle: handle, _writeState: state } = engineFor(level, length <= SMALL);
  if (length > MAX_LENGTH || !handle?.writeSync) return gzipSync(Buffer.concat(parts), { level });
  // What does not shrink grows by far less than this.
  output ??= Buffer.allocUnsafeSlow(MAX_LENGTH * 1.25);
  let room = output.length;
  for (const [index, part] of parts.entries()) {
    const flush = index === parts.length - 1 ? constants.Z_FINISH : constants.Z_NO_FLUSH;
    handle.writeSync(flush, part, 0, part.length, output, output.length - room, room);
    room = state[0] ?? 0;
  }
  handle.reset();
  return Buffer.from(output.subarray(0, output.length - room));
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
    length = length + chunk.length;
    yield blocks.subarray(0, needed);
  }
  const end = Buffer.from("010000ffff0000000000000000", "hex");
  end.writeUInt32LE(length % 2 ** 32, end.writeUInt32LE(sum, 5));
  yield end;
}
