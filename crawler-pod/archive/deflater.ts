import { constants, createDeflateRaw, type DeflateRaw, type ZlibOptions } from "node:zlib";

/** The parts that Node's own `deflateRawSync` uses. They are not documented: gzip.test.ts shows if they change. */
interface Insides {
  _handle: { writeSync(flush: number, ...args: [Uint8Array, number, number, Uint8Array, number, number]): void };
  /** The room that is left in the output, and the input that is left. */
  _writeState: Uint32Array;
}

/**
 * Deflates one input after another with the same tables. `deflateRawSync` makes a stream and 256 kB of tables for each,
 * and a buffer for its output, which for three records a document is a good part of a crawl's processor time.
 */
export class Deflater {
  private readonly stream: DeflateRaw & Insides;

  constructor(options: ZlibOptions) {
    this.stream = createDeflateRaw(options) as DeflateRaw & Insides;
  }

  /** Gives the offset after what it has written. Unless they are the last, the blocks end on a whole byte. */
  deflate(input: Uint8Array, isLast: boolean, output: Uint8Array, offset: number): number {
    this.stream.reset();
    const { _handle, _writeState } = this.stream;
    const flush = isLast ? constants.Z_FINISH : constants.Z_SYNC_FLUSH;
    _handle.writeSync(flush, input, 0, input.length, output, offset, output.length - offset);
    const [room = 0, unread] = _writeState;
    if (room === 0 || unread !== 0 || this.stream.destroyed) throw new Error("zlib has not deflated a whole record");
    return output.length - room;
  }
}
