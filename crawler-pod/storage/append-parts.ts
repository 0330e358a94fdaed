import { createReadStream } from "node:fs";
import { type FileHandle, rm } from "node:fs/promises";
import type { RunningHash } from "./running-hash.ts";

/** It is removed once it has been appended. */
export interface ScratchFile {
  file: string;
  length: number;
  /** For a download: the room that its volume had to spare when it ended. */
  spare?: number;
}

export type Bytes = Uint8Array | ScratchFile;

/** Text whose length is known before its content is, as that of a checksum. */
export class LateText {
  readonly length: number;
  private readonly text: () => Promise<string>;

  constructor(length: number, text: () => Promise<string>) {
    this.length = length;
    this.text = text;
  }

  async bytes(): Promise<Buffer> {
    return Buffer.from(await this.text());
  }
}

export type Part = Bytes | string | LateText;

export function isScratchFile(part: Part | undefined): part is ScratchFile {
  return typeof part === "object" && !(part instanceof Uint8Array || part instanceof LateText);
}

export function byteLength(part: Part): number {
  return typeof part === "string" ? Buffer.byteLength(part) : part.length;
}

function adjoins(first: Uint8Array, second: Uint8Array): boolean {
  return first.buffer === second.buffer && first.byteOffset + first.length === second.byteOffset;
}

/** Joins it to the last where that needs no copy, since each part costs a call to the hash. */
export function addPart(parts: Part[], part: Part): void {
  const last = parts.at(-1);
  if (typeof last === "string" && typeof part === "string") parts[parts.length - 1] = last + part;
  else if (last instanceof Uint8Array && part instanceof Uint8Array && adjoins(last, part))
    parts[parts.length - 1] = new Uint8Array(last.buffer, last.byteOffset, last.length + part.length);
  else parts.push(part);
}

/** Appends to a file that has `start` bytes, and shows them to its hash. */
export async function appendAll(handle: FileHandle, parts: Part[], start: number, hash: RunningHash): Promise<void> {
  let offset = start;
  const observed = (bytes: Uint8Array): Uint8Array => {
    hash.observe(bytes, offset);
    offset += bytes.length;
    return bytes;
  };
  let run: Uint8Array[] = [];
  const writeRun = async (): Promise<void> => {
    const { bytesWritten } = await handle.writev(run);
    // A full disk shows first as a short write. Writing the rest gives the error.
    const total = run.reduce((sum, bytes) => sum + bytes.length, 0);
    if (bytesWritten < total) await handle.appendFile(Buffer.concat(run).subarray(bytesWritten));
    run = [];
  };
  for (const part of parts) {
    if (typeof part === "string") run.push(observed(Buffer.from(part)));
    else if (part instanceof Uint8Array) run.push(observed(part));
    else if (part instanceof LateText) run.push(observed(await part.bytes()));
    else {
      await writeRun();
      for await (const chunk of createReadStream(part.file, { highWaterMark: 1 << 20 })) {
        await handle.appendFile(observed(chunk as Buffer));
      }
      await rm(part.file);
    }
  }
  await writeRun();
}
