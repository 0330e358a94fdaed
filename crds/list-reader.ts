import { boundedAccounts, type ListAccount } from "./list-account.ts";
import { DOUBTS, isComment, type Piece, piecesOf, unquoted } from "./list-cells.ts";
import { ListCounter } from "./list-counter.ts";
import { layoutOf, namesUrls } from "./list-layout.ts";
import { NO_COLUMNS, rowsOf } from "./list-rows.ts";
import { type CellReader, readRow } from "./list-table.ts";
import { decodeList } from "./text.ts";
import { InputError } from "./values/input-error.ts";
import { type InvalidLine, type parseSeedLine, quoted, type SeedLine } from "./values/seeds.ts";

const MAX_WARNINGS = 10;
export const MAX_LIST_ENTRIES = 2_000_000;
/** Or a file of nothing but short rows with no URL would take many minutes. */
const MAX_ROWS = 5_000_000;

/** A list while it is being read. */
interface OpenList {
  counter: ListCounter;
  parse: typeof parseSeedLine;
  found: SeedLine[];
  /** What its warnings begin with, before the place of a row. */
  prefix: string;
  place: (line: number) => string;
  /** Its encoding is a guess, which has not yet been warned of. */
  guessed: boolean;
  /** It is a file with no header that names a column, so a comma in a URL may have been meant to end it. */
  mayHaveColumns: boolean;
}

function parsePiece({ text, fault }: Piece, parse: typeof parseSeedLine): SeedLine | InvalidLine {
  const parsed = fault === undefined ? parse(text) : undefined;
  return parsed ?? { kind: "invalid", fault: `skipped ${quoted(text)}: ${fault ?? "it is not a URL"}` };
}

/** Reads lists, and accounts for each of their rows. */
export class ListReader {
  private readonly all: ListAccount[] = [];
  private readonly faults: string[] = [];
  private readonly doubts: string[] = [];
  private entries = 0;
  private rows = 0;

  get accounts(): ListAccount[] {
    return boundedAccounts(this.all);
  }

  /** What may have been misread, and the first rows that are invalid. */
  get warnings(): string[] {
    const doubts = this.doubts.length - MAX_WARNINGS;
    const invalid = this.all.reduce((sum, account) => sum + account.invalid, 0) - MAX_WARNINGS;
    return [
      ...this.doubts.slice(0, MAX_WARNINGS),
      ...(doubts > 0 ? [`${doubts} more warnings are among the notes of the lists`] : []),
      ...this.faults.slice(0, MAX_WARNINGS),
      ...(invalid > 0 ? [`${invalid} more lines were skipped`] : []),
    ];
  }

  readField(lines: string[], parse: typeof parseSeedLine, field: string): SeedLine[] {
    if (lines.length === 0) return [];
    const place = (index: number): string => `${field}[${index}]`;
    const counter = new ListCounter(field, place);
    const list = { counter, parse, found: [], prefix: "", place, guessed: false, mayHaveColumns: false };
    for (const [index, text] of lines.entries()) {
      if (piecesOf(text).length === 0) {
        counter.skip(isComment(unquoted(text)) ? "comments" : "blank", index);
        continue;
      }
      const fault = this.readCell(list, text, index);
      if (fault !== undefined) counter.skip("invalid", index, () => fault);
    }
    return this.close(list);
  }

  readFile(bytes: Uint8Array, parse: typeof parseSeedLine, name: string): SeedLine[] {
    const { text, guessed } = decodeList(bytes, name);
    const layout = layoutOf(text);
    if (layout.doubt) this.doubts.push(`${name}: ${layout.doubt}`);
    const place = (line: number): string => `line ${line}`;
    const counter = new ListCounter(name, place);
    const mayHaveColumns = layout.delimiter === NO_COLUMNS || !namesUrls(layout.header?.cells[layout.column]);
    const list = { counter, parse, found: [], prefix: `${name} `, place, guessed, mayHaveColumns };
    const read: CellReader = (cell, line) => this.readCell(list, cell, line);
    for (const row of rowsOf(text, layout.delimiter)) {
      if (++this.rows > MAX_ROWS)
        throw new InputError(`${name} line ${row.line}: a job's lists may have ${MAX_ROWS} rows in all`);
      readRow(row, layout, counter, read);
    }
    const { taken, invalid, comments } = counter.account;
    // As a failed export leaves it. One that is meant to be empty can say so in a comment.
    if (taken + invalid + comments === 0) this.doubts.push(`${name} is empty`);
    return this.close(list);
  }

  /** Gives why the cell has no entry, if so. */
  private readCell(list: OpenList, cell: string, line: number): string | undefined {
    const { counter, found } = list;
    const before = found.length;
    const faults: string[] = [];
    const isOneLine = !cell.includes("\n");
    for (const piece of piecesOf(cell)) {
      const parsed = parsePiece(piece, list.parse);
      const first = isOneLine ? found[before] : undefined;
      if (parsed.kind === "invalid") faults.push(parsed.fault);
      else if (parsed.kind === "seed" && first && first.kind !== "seed")
        faults.push(`skipped ${quoted(piece.text)}: the + or - before it may be meant for it too`);
      else this.add(list, parsed, piece, line);
    }
    const isTaken = found.length > before;
    const cause = isTaken ? undefined : faults.shift();
    for (const fault of faults) counter.note("part", true, line, () => fault);
    if (!isTaken) return cause ?? `skipped ${quoted(cell)}: it is not a URL`;
    counter.take(found.length - before);
    return undefined;
  }

  private add(list: OpenList, entry: SeedLine, { text, doubt }: Piece, line: number): void {
    if (++this.entries > MAX_LIST_ENTRIES)
      throw new InputError(
        `${list.prefix}${list.place(line)}: a job's lists may have ${MAX_LIST_ENTRIES} entries in all`,
      );
    if (list.guessed && /[^\0-\x7f]/.test(text.replace(/#.*/, ""))) {
      list.counter.note("encoding", true, line, () => "the file is not UTF-8, so it is read as windows-1252");
      list.guessed = false;
    }
    if (doubt) list.counter.note(doubt, true, line, () => `${quoted(text)}: ${DOUBTS[doubt]}`);
    else if (list.mayHaveColumns && /^[^(#,;]*[,;]/.test(text))
      list.counter.note("comma", false, line, () => `${quoted(text)} is taken whole, not as columns`);
    list.found.push(entry);
  }

  private close({ counter, prefix, found }: OpenList): SeedLine[] {
    this.all.push(counter.account);
    this.faults.push(...counter.faults.map(({ text }) => prefix + text));
    this.doubts.push(...counter.notesOf(true).map((text) => prefix + text));
    return found;
  }
}
