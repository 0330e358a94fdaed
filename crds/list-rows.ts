// Splits a list into rows and cells. A CSV parser gives up at a stray quote, or lets it swallow the rows that follow.
// Here a quote that is not closed as RFC 4180 says is an ordinary character, so the damage stays within its line.

/** Twice what a spreadsheet's cell can hold. */
const MAX_QUOTED_LENGTH = 1 << 16;
export const MAX_ROW_LENGTH = 1 << 20;

/** The delimiter of a list that has no columns. */
export const NO_COLUMNS = "\n";

export interface Row {
  /** Where it begins, counted from 1. */
  line: number;
  /** As it is written. */
  text: string;
  /** None, if it is longer than MAX_ROW_LENGTH. */
  cells: string[];
}

const LINE_BREAK = /\r\n|\r|\n/;
const REST_OF_LINE = /[^\r\n]*/y;

export function linesOf(text: string): string[] {
  return text.split(LINE_BREAK);
}

function endOfLine(text: string, from: number): number {
  REST_OF_LINE.lastIndex = from;
  REST_OF_LINE.test(text);
  return REST_OF_LINE.lastIndex;
}

function afterSpaces(text: string, from: number): number {
  let at = from;
  while (text[at] === " ") at++;
  return at;
}

function endsCell(char: string | undefined, delimiter: string): boolean {
  return char === undefined || char === delimiter || char === "\n" || char === "\r";
}

function cellAt(text: string, start: number, delimiter: string): { cell: string; end: number } {
  const open = afterSpaces(text, start);
  if (text[open] === '"') {
    let close = text.indexOf('"', open + 1);
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    const end = afterSpaces(text, close + 1);
    if (close >= 0 && close - open <= MAX_QUOTED_LENGTH && endsCell(text[end], delimiter))
      return { cell: text.slice(open + 1, close).replaceAll('""', '"'), end };
  }
  let end = start;
  while (!endsCell(text[end], delimiter)) end++;
  return { cell: text.slice(start, end), end };
}

function quotedRowAt(text: string, start: number, line: number, delimiter: string): Row {
  const cells: string[] = [];
  for (let at = start; ;) {
    const { cell, end } = cellAt(text, at, delimiter);
    const fits = end - start <= MAX_ROW_LENGTH;
    if (fits) cells.push(cell);
    if (delimiter === NO_COLUMNS || text[end] !== delimiter)
      return { line, text: text.slice(start, end), cells: fits ? cells : [] };
    at = end + 1;
  }
}

function lineBreaksIn(text: string): number {
  let count = 0;
  for (let end = endOfLine(text, 0); end < text.length; end = endOfLine(text, end + 1))
    if (!text.startsWith("\r\n", end)) count++;
  return count;
}

export function* rowsOf(text: string, delimiter: string): Generator<Row> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const first = text.slice(start, endOfLine(text, start));
    let row: Row;
    if (first.length > MAX_ROW_LENGTH) row = { line, text: first, cells: [] };
    // A quote in a comment opens no cell.
    else if (first.includes('"') && !/^\s*#+ /.test(first)) row = quotedRowAt(text, start, line, delimiter);
    else row = { line, text: first, cells: first.includes(delimiter) ? first.split(delimiter) : [first] };
    yield row;
    if (row.text.length > first.length) line += lineBreaksIn(row.text);
    start += row.text.length;
    start += text.startsWith("\r\n", start) ? 2 : 1;
  }
}
