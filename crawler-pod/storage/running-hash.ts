import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";

/** Small enough that hashing one keeps nothing else waiting. */
const READ_BYTES = 1 << 20;

/**
 * The SHA-256 of a file that only grows, taken from its bytes as they are written. Those that it has not seen, from
 * before a restart or from a worker, are read back in the background: a hash's state cannot be stored or handed over.
 */
export class RunningHash {
  private readonly file: string;
  private readonly closing: AbortSignal;
  private readonly hash = createHash("sha256");
  private hashed = 0;
  private onDisk = 0;
  private reading: Promise<void> | undefined;

  constructor(file: string, closing: AbortSignal) {
    this.file = file;
    this.closing = closing;
  }

  /** The bytes on the disk that are still to be read back. */
  get unread(): number {
    return Math.max(0, this.onDisk - this.hashed);
  }

  /** Bytes that are being written at this offset. */
  observe(bytes: Uint8Array, offset: number): void {
    if (offset !== this.hashed) return;
    this.hash.update(bytes);
    this.hashed += bytes.length;
  }

  /** The file now has this length. Resolves when the hash has caught up, and leaves a failure for `digest` to meet. */
  grewTo(length: number): Promise<void> {
    this.onDisk = length;
    return this.catchUp().catch(() => undefined);
  }

  async digest(): Promise<string> {
    await this.catchUp();
    return this.hash.copy().digest("hex");
  }

  private async catchUp(): Promise<void> {
    while (this.unread > 0) {
      this.reading ??= this.readBack().finally(() => (this.reading = undefined));
      await this.reading;
    }
  }

  private async readBack(): Promise<void> {
    const { file, onDisk, closing: signal } = this;
    const options = { start: this.hashed, end: onDisk - 1, highWaterMark: READ_BYTES, signal };
    for await (const bytes of createReadStream(file, options)) this.observe(bytes as Buffer, this.hashed);
    if (this.hashed < onDisk) throw new Error(`${file}: has ${this.hashed} bytes, but the crawl had written ${onDisk}`);
  }
}
