import { type Cell, listCells, unquoted } from "./list-cells.ts";
import { decodeList } from "./text.ts";
import { InputError } from "./values/input-error.ts";
import type { parseSeedLine, SeedLine } from "./values/seeds.ts";

const MAX_WARNINGS = 10;
export const MAX_LIST_ENTRIES = 2_000_000;

/** Reads lists, and remembers the first lines that it had to skip. */
export class ListReader {
  private readonly faults: string[] = [];
  private skipped = 0;
  private entries = 0;

  get warnings(): string[] {
    const more = this.skipped - MAX_WARNINGS;
    return more > 0 ? [...this.faults, `${more} more lines were skipped`] : this.faults;
  }

  readField(lines: string[], parse: typeof parseSeedLine, field: string): SeedLine[] {
    return this.read(
      lines.map((line, index) => [unquoted(line), index]),
      parse,
      (index) => `${field}[${index}]`,
    );
  }

  readFile(bytes: Uint8Array, parse: typeof parseSeedLine, name: string): SeedLine[] {
    const { text, guessed } = decodeList(bytes, name);
    const { cells, doubt } = listCells(text);
    if (doubt) this.faults.push(`${name}: ${doubt}`);
    const skipped = this.skipped;
    const entries = this.read(cells, parse, (line) => `${name} line ${line}`, guessed);
    // As a failed export leaves it. One that is meant to be empty can say so in a comment.
    if (entries.length === 0 && this.skipped === skipped && !/^\s*#/m.test(text)) this.faults.push(`${name} is empty`);
    return entries;
  }

  private read(
    cells: Iterable<Cell>,
    parse: typeof parseSeedLine,
    place: (line: number) => string,
    guessed = false,
  ): SeedLine[] {
    let unwarned = guessed;
    const found: SeedLine[] = [];
    for (const [text, line] of cells) {
      const parsed = parse(text);
      if (!parsed) continue;
      if (parsed.kind === "invalid") {
        if (++this.skipped <= MAX_WARNINGS) this.faults.push(`${place(line)}: ${parsed.fault}`);
        continue;
      }
      if (++this.entries > MAX_LIST_ENTRIES)
        throw new InputError(`${place(line)}: a job's lists may have ${MAX_LIST_ENTRIES} entries in all`);
      if (unwarned && /[^\0-\x7f]/.test(text.replace(/#.*/, ""))) {
        this.faults.push(`${place(line)}: the file is not UTF-8, so it is read as windows-1252`);
        unwarned = false;
      }
      found.push(parsed);
    }
    return found;
  }
}
