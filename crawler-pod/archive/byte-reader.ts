const EMPTY = Buffer.alloc(0);

/** Reads a stream with a look ahead. The stream's chunks must not be overwritten. */
export class ByteReader {
  /** What has come and is not yet taken. */
  ahead: Buffer;
  /** Of the first byte of `ahead`. */
  position: number;
  private source: AsyncIterator<Uint8Array> | undefined;

  constructor(source: AsyncIterable<Uint8Array> | Buffer, position = 0) {
    this.ahead = Buffer.isBuffer(source) ? source : EMPTY;
    this.source = Buffer.isBuffer(source) ? undefined : source[Symbol.asyncIterator]();
    this.position = position;
  }

  /** Whether `ahead` is all that is left. */
  get drained(): boolean {
    return this.source === undefined;
  }

  /** Afterwards `ahead` has that many bytes, or all that are left. */
  async fill(length: number): Promise<void> {
    if (this.ahead.length >= length) return;
    const parts: Uint8Array[] = this.ahead.length > 0 ? [this.ahead] : [];
    let total = this.ahead.length;
    while (total < length && this.source) {
      const next = await this.source.next();
      if (next.done) this.source = undefined;
      else {
        parts.push(next.value);
        total += next.value.length;
      }
    }
    const [first] = parts;
    this.ahead = parts.length === 1 && Buffer.isBuffer(first) ? first : Buffer.concat(parts);
  }

  /** Up to `length` bytes of `ahead`. */
  take(length: number): Buffer {
    const taken = this.ahead.subarray(0, length);
    this.ahead = this.ahead.subarray(taken.length);
    this.position += taken.length;
    return taken;
  }

  /** Up to `length` bytes, and none only at the end. */
  async read(length: number): Promise<Buffer> {
    await this.fill(1);
    return this.take(length);
  }

  async close(): Promise<void> {
    await this.source?.return?.();
  }
}
