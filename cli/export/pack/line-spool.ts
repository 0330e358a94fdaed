import { randomUUID } from "node:crypto";
import { appendFileSync, createReadStream, rmSync } from "node:fs";
import { join } from "node:path";
import { mergeSorted } from "../../../crawler-pod/archive/merge-sorted.ts";

const HELD_CHARACTERS = 8 << 20;
const MAX_OPEN_RUNS = 128;
const PAGE_BYTES = 32 << 10;

/** The whole lines of a text, a page at a time. */
export async function* pagesOfLines(text: AsyncIterable<string>): AsyncGenerator<string[]> {
  let rest = "";
  for await (const chunk of text) {
    const lines = chunk.split("\n");
    lines[0] = rest + (lines[0] ?? "");
    rest = lines.pop() ?? "";
    if (lines.length > 0) yield lines;
  }
}

/** Reads a run, and removes it. */
async function* take(run: string): AsyncGenerator<string[]> {
  yield* pagesOfLines(createReadStream(run, { encoding: "utf8", highWaterMark: PAGE_BYTES }));
  rmSync(run);
}

/** Keeps any number of lines in scratch files, and gives them back once: sorted, or in the order that they came in. */
export class LineSpool {
  count = 0;
  private readonly scratch: string;
  private readonly sorts: boolean;
  private readonly limit: number;
  private readonly runs: string[] = [];
  private held: string[] = [];
  private heldLength = 0;

  constructor(scratch: string, order: "sorted" | "asAdded", limit = HELD_CHARACTERS) {
    this.scratch = scratch;
    this.sorts = order === "sorted";
    this.limit = limit;
  }

  add(line: string): void {
    this.count++;
    this.held.push(line);
    this.heldLength += line.length;
    if (this.heldLength >= this.limit) this.spill();
  }

  async *pages(): AsyncGenerator<string[]> {
    const { runs } = this;
    this.spill();
    if (!this.sorts) {
      for (const run of runs) yield* take(run);
      return;
    }
    const merged = (some: string[]): AsyncIterable<string[]> => mergeSorted(some.map(take), (line) => line);
    while (runs.length > MAX_OPEN_RUNS) {
      const run = join(this.scratch, randomUUID());
      for await (const lines of merged(runs.splice(0, MAX_OPEN_RUNS)))
        if (lines.length > 0) appendFileSync(run, `${lines.join("\n")}\n`);
      runs.push(run);
    }
    yield* merged(runs);
  }

  /** With their ends. */
  async *text(): AsyncGenerator<string> {
    for await (const lines of this.pages()) if (lines.length > 0) yield `${lines.join("\n")}\n`;
  }

  private spill(): void {
    if (this.held.length === 0) return;
    const run = join(this.scratch, randomUUID());
    appendFileSync(run, `${(this.sorts ? this.held.sort() : this.held).join("\n")}\n`);
    this.runs.push(run);
    this.held = [];
    this.heldLength = 0;
  }
}
