import { constants, createGzip, gzipSync } from "node:zlib";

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
