import { randomUUID } from "node:crypto";
import { createWriteStream, type WriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { finished } from "node:stream/promises";
import { CAPACITY } from "../limits/capacity.ts";
import { type Bytes, isScratchFile } from "../storage/appended-files.ts";
import { ReplyMemory } from "./reply-memory.ts";

const MAX_IN_MEMORY = 1 << 20;
const SPOOL_BUFFER = 128 << 10;

const memory = new ReplyMemory(CAPACITY.replyBytes);

/** Collects a reply's bytes: in memory while it is small and there is room, and otherwise in a scratch file. */
export class Recording {
  private readonly spoolFolder: string;
  private buffer: Buffer = Buffer.alloc(0);
  private length = 0;
  private spool: { file: string; stream: WriteStream; closed: Promise<unknown> } | undefined;

  /** Called when the disk fails, and when it has caught up after `full`. */
  onRoom: () => void = () => undefined;

  constructor(spoolFolder: string) {
    this.spoolFolder = spoolFolder;
  }

  /** The disk is behind, and the sender should be held. */
  get full(): boolean {
    return this.spool?.stream.writableNeedDrain ?? false;
  }

  get failed(): boolean {
    return Boolean(this.spool?.stream.errored);
  }

  /** The bytes are copied. */
  write(bytes: Buffer): void {
    const length = this.length + bytes.length;
    if (!this.spool && length > this.buffer.length) this.makeRoom(length);
    if (this.spool) this.spool.stream.write(Buffer.from(bytes));
    else this.buffer.set(bytes, this.length);
    this.length = length;
  }

  /** The bytes must be discarded in the end. */
  async finish(): Promise<Bytes> {
    if (this.spool) {
      const { file, stream, closed } = this.spool;
      stream.end();
      await closed;
      if (stream.errored) throw stream.errored;
      return { file, length: this.length };
    }
    return this.buffer.subarray(0, this.length);
  }

  private makeRoom(length: number): void {
    const old = this.buffer.subarray(0, this.length);
    const larger = length > MAX_IN_MEMORY ? undefined : memory.take(length);
    if (larger) {
      larger.set(old);
      this.buffer = larger;
    } else {
      const file = join(this.spoolFolder, randomUUID());
      const stream = createWriteStream(file, { highWaterMark: SPOOL_BUFFER }).on("drain", () => this.onRoom());
      this.spool = { file, stream, closed: finished(stream).catch(() => this.onRoom()) };
      stream.write(Buffer.from(old));
    }
    memory.giveBack(old);
  }
}

export async function discard(bytes: Bytes): Promise<void> {
  if (isScratchFile(bytes)) await rm(bytes.file, { force: true });
  else memory.giveBack(bytes);
}
