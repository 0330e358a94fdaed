import { emptyAccount, type ListAccount, MAX_LINES_NAMED } from "./list-account.ts";
import { printable } from "./values/input-error.ts";
import { withoutFinalComma } from "./values/source-name.ts";

const MAX_NOTES_OF_A_KIND = 3;
const MAX_LINE_LENGTH = 400;

/** Most rows of a long list are only counted, so a message is made only if it is kept. */
type Message = () => string;

interface Line {
  line: number;
  text: string;
}

/** Counts the rows of one list, and keeps the first messages of each kind. */
export class ListCounter {
  /** The first rows that are invalid. */
  readonly faults: Line[] = [];
  private readonly counts: ListAccount;
  private readonly place: (line: number) => string;
  private readonly passedOver: Line[] = [];
  private readonly notes = new Map<string, { first: string[]; count: number; isWarning: boolean }>();

  constructor(name: string, place: (line: number) => string) {
    this.counts = emptyAccount(printable(withoutFinalComma(name)));
    this.place = place;
  }

  get account(): ListAccount {
    const { taken, invalid, headings, comments, blank } = this.counts;
    const skipped = invalid + headings + comments + blank;
    const named = [...this.faults, ...this.passedOver].slice(0, MAX_LINES_NAMED).sort((a, b) => a.line - b.line);
    const notes = [...this.notesOf(true), ...this.notesOf(false)];
    return { ...this.counts, read: taken + skipped, skipped, firstSkipped: named.map(({ text }) => text), notes };
  }

  take(entries: number): void {
    this.counts.taken++;
    this.counts.entries += entries;
  }

  /** Rows with no message are only counted. */
  skip(cause: "invalid" | "headings" | "comments" | "blank", line: number, message?: Message): void {
    this.counts[cause]++;
    const kept = cause === "invalid" ? this.faults : this.passedOver;
    if (message && kept.length < MAX_LINES_NAMED) kept.push({ line, text: this.at(line, message) });
  }

  /** About a row that is taken. It is a warning if the row may have been misread. */
  note(kind: string, isWarning: boolean, line: number, message: Message): void {
    const note = this.notes.get(kind) ?? { first: [], count: 0, isWarning };
    this.notes.set(kind, note);
    if (++note.count <= MAX_NOTES_OF_A_KIND) note.first.push(this.at(line, message));
  }

  notesOf(areWarnings: boolean): string[] {
    return [...this.notes.values()]
      .filter(({ isWarning }) => isWarning === areWarnings)
      .flatMap(({ first, count }) => {
        const more = count - first.length;
        return more > 0 ? first.with(-1, `${first.at(-1)} (and ${more} more like it)`) : first;
      });
  }

  private at(line: number, message: Message): string {
    return printable(`${this.place(line)}: ${message()}`, MAX_LINE_LENGTH);
  }
}
