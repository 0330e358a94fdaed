import { randomUUID } from "node:crypto";
import { createWriteStream, type WriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { finished } from "node:stream/promises";
import type { Bytes } from "../commit/appended-files.ts";

const MAX_IN_MEMORY = 1 << 20;

/** Collects a reply's bytes: in memory while it is small, and in a scratch file beyond that. */
export class Recording {
  private readonly spoolFolder: string;
  private parts: Buffer[] = [];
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

  write(bytes: Buffer): void {
    this.length += bytes.length;
    this.parts.push(bytes);
    if (this.length <= MAX_IN_MEMORY) return;
    if (!this.spool) {
      const file = join(this.spoolFolder, randomUUID());
      const stream = createWriteStream(file, { highWaterMark: MAX_IN_MEMORY }).on("drain", () => this.onRoom());
      this.spool = { file, stream, closed: finished(stream).catch(() => this.onRoom()) };
    }
    for (const part of this.parts.splice(0)) this.spool.stream.write(part);
  }

  /** Bytes in memory get a buffer of their own, which can be moved to another thread. */
  async finish(): Promise<Bytes> {
    if (this.spool) {
      const { file, stream, closed } = this.spool;
      stream.end();
      await closed;
      if (stream.errored) throw stream.errored;
      return { file, length: this.length };
    }
    const whole = Buffer.allocUnsafeSlow(this.length);
    let offset = 0;
    for (const part of this.parts) offset += part.copy(whole, offset);
    return whole;
  }
}

export async function discard(bytes: Bytes): Promise<void> {
  if ("file" in bytes) await rm(bytes.file, { force: true });
}
