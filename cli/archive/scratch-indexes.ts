import { randomUUID } from "node:crypto";
import { appendFileSync, closeSync, openSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bytesIn } from "../../crawler-pod/archive/index-file.ts";
import type { SortedIndex } from "../../crawler-pod/archive/index-search.ts";

/** Sorted indexes in one temporary file. It has no name, so it goes with the process however that ends. */
export class ScratchIndexes {
  private descriptor: number | undefined;
  private length = 0;
  private closed = false;

  add(name: string, lines: string[]): SortedIndex {
    const bytes = Buffer.from(`${lines.toSorted().join("\n")}\n`);
    const start = this.length;
    const { length } = bytes;
    appendFileSync(this.file(), bytes);
    this.length += length;
    return { name, use: (work) => work(bytesIn(this.file(), start, length)) };
  }

  close(): void {
    if (this.descriptor !== undefined && !this.closed) closeSync(this.descriptor);
    this.closed = true;
  }

  private file(): number {
    if (this.closed) throw new Error("the archive has been closed");
    if (this.descriptor !== undefined) return this.descriptor;
    const file = join(tmpdir(), `trawl-index-${randomUUID()}`);
    this.descriptor = openSync(file, "ax+", 0o600);
    unlinkSync(file);
    return this.descriptor;
  }
}
