// Sorts the rows of a list's file into those that hold entries and those that do not.
import { isComment, likeness, unquoted, urlsIn } from "./list-cells.ts";
import type { ListCounter } from "./list-counter.ts";
import { isBlank, isRowOfUrls, type Layout, MAX_COLUMNS, namesUrls } from "./list-layout.ts";
import { linesOf, NO_COLUMNS, type Row } from "./list-rows.ts";
import { quoted } from "./values/seeds.ts";

/** Takes the entries of a cell. Gives why there is none, if so. */
export type CellReader = (cell: string, line: number) => string | undefined;

function columnName({ header }: Layout, column: number): string {
  const name = unquoted(header?.cells[column] ?? "");
  return `column ${column + 1}${name && ` (${quoted(name, 30)})`}`;
}

function skipComment({ line, text, cells }: Row, { column }: Layout, counter: ListCounter): void {
  const message = (): string => `skipped ${quoted(text)}: it begins with #`;
  // As in "#1,Town hall,URL", where the # may be a part of the first cell.
  const mayBeRow =
    /^\s*#[^\s#]/.test(text) &&
    !likeness(
      text
        .trimStart()
        .slice(1)
        .split(/[,;\t]/, 1)[0],
    ) &&
    (column > 0 ? likeness(cells[column]) > 0 : /[,;\t]"?https?:\/\//i.test(text));
  if (mayBeRow) counter.skip("invalid", line, () => `${message()}. If it is a comment, put a space after the #`);
  else counter.skip("comments", line, urlsIn(text) === undefined ? undefined : message);
}

function skipHeading({ line, text, cells }: Row, { header }: Layout, counter: ListCounter): void {
  const isHeader = line === header?.line;
  const url = isHeader ? undefined : cells.map(urlsIn).find(Boolean);
  if (url) counter.skip("invalid", line, () => `skipped ${quoted(url)}: it is in a title, above the rows of the list`);
  else counter.skip("headings", line, () => `skipped ${quoted(text)}: it is ${isHeader ? "the header" : "a title"}`);
}

/** As when two stray quotes make one cell of the rows between them. */
function holdsRows(cell: string, delimiter: string): boolean {
  if (!cell.includes(delimiter) || !/[\r\n]/.test(cell)) return false;
  return linesOf(cell).some((line) => line.includes(delimiter) && line.split(delimiter).some(likeness));
}

function noteOtherColumns({ line, cells }: Row, layout: Layout, counter: ListCounter): void {
  const { column, header, delimiter, width } = layout;
  const own = cells[column] ?? "";
  const isEven = cells.length === width;
  const ownStart = own.slice(0, 300);
  for (const [index, cell] of cells.entries()) {
    if (index === column) continue;
    if (holdsRows(cell, delimiter)) {
      const message = (): string => `left out ${quoted(cell)}: its quotes make it one cell, though it looks like rows`;
      counter.note("rows", true, line, message);
      continue;
    }
    const url = urlsIn(cell);
    // The same URL again, or its host.
    if (url === undefined || url === own || (url === cell && !url.includes("/") && ownStart.includes(url))) continue;
    // A header that gives the column another purpose has settled it.
    const name = header?.cells[index];
    const isSettled = isEven && Boolean(name?.trim()) && namesUrls(header?.cells[column]) && !namesUrls(name);
    const message = (): string =>
      `left out ${quoted(url)} in ${columnName(layout, index)}: URLs are taken from ${columnName(layout, column)}`;
    counter.note(isSettled ? "other purpose" : "other column", !isSettled, line, message);
  }
  const next = cells[column + 1] ?? "";
  if (!isEven && delimiter !== "\t" && /^\S+$/.test(next) && /[^/]\/[^/]/.test(own) && !own.endsWith("/")) {
    const cause = `the row has ${cells.length} cells and most have ${width}`;
    const message = (): string => `${quoted(own)} may be cut short, since ${cause}. Put the URL in quotes`;
    counter.note("cut", true, line, message);
  }
}

function readColumns(row: Row, layout: Layout, counter: ListCounter, read: CellReader): string | undefined {
  const { line, text, cells } = row;
  const { column } = layout;
  if (!layout.header && isRowOfUrls(row)) return read(cells.join(" "), line);
  const cell = cells[column] ?? "";
  const fault = unquoted(cell) ? read(cell, line) : `skipped ${quoted(text)}: ${columnName(layout, column)} has no URL`;
  if (fault === undefined) {
    noteOtherColumns(row, layout, counter);
    return undefined;
  }
  const others = cells.slice(0, MAX_COLUMNS).flatMap((other, index) => {
    const urls = index === column ? undefined : urlsIn(other);
    return urls === undefined ? [] : `${columnName(layout, index)} has ${quoted(urls)}`;
  });
  return [fault, ...others].join("; ");
}

/** Every row is counted once: by `read` if it is taken, and otherwise here. */
export function readRow(row: Row, layout: Layout, counter: ListCounter, read: CellReader): void {
  const { line, text, cells } = row;
  if (cells.length === 0) return counter.skip("invalid", line, () => `skipped ${quoted(text)}: it is longer than 1Mi`);
  if (isBlank(row)) return counter.skip("blank", line);
  if (isComment(text) && line !== layout.header?.line) return skipComment(row, layout, counter);
  if (line < layout.start) return skipHeading(row, layout, counter);
  const isPlain = layout.delimiter === NO_COLUMNS || cells.length === 1;
  if (isPlain && text !== cells[0] && cells.every(isComment) && !/[\r\n]/.test(text))
    return skipComment(row, layout, counter);
  const fault = isPlain ? read(cells[0] ?? "", line) : readColumns(row, layout, counter, read);
  if (fault !== undefined) counter.skip("invalid", line, () => fault);
}
