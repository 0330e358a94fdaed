// Finds the entries of a list that may be a spreadsheet's export, with a title, a header and other columns.
import { parse } from "csv-parse/sync";

const SAMPLE_LINES = 200;
const HEADER = /^(seeds?|ur[il]s?|(web)?sites?|(web ?)?address(es)?|links?|domains?|hosts?|prefix(es)?|surts?)\b/i;
const WITH_SCHEME = /^[+-]?(https?|ftp):\/\/\S/i;
const BARE = /^[+-]?([\p{L}\d-]+\.)+\p{L}[\p{L}\d-]+(:\d+)?([/?#]\S*)?$/u;

interface Layout {
  delimiter: string;
  column: number;
  /** The number of lines before the first entry. */
  preamble: number;
}

/** An entry's text and its line, counted from 1. */
export type Cell = [text: string, line: number];

/** Without the spaces and quotes around it, and the apostrophe by which a spreadsheet keeps a + from being a formula. */
export function unquoted(text: string): string {
  const trimmed = text
    .replace(/^[\s\u200b]+/, "")
    .trimEnd()
    .replace(/\u200b$/, "");
  const [, inner] = /^["'“„‘«<](.*)["'”“’»>][,;]?$/.exec(trimmed) ?? /^'([+-].*)/.exec(trimmed) ?? [];
  return inner?.trim() ?? trimmed;
}

function cellsOf(line: string, delimiter: string): string[] {
  if (!line.includes('"')) return line.split(delimiter);
  try {
    return parse(line, { delimiter, relax_quotes: true, trim: delimiter !== "\t" })[0] ?? [];
  } catch {
    return line.split(delimiter);
  }
}

function likeness(cell = ""): number {
  return WITH_SCHEME.test(unquoted(cell)) ? 2 : Number(BARE.test(unquoted(cell)));
}

/** Commas and semicolons are at home in URLs, so they make columns only if something else speaks for it. */
function layoutBy(delimiter: string, lines: string[]): Layout | "unsure" | undefined {
  const rows = lines.map((line) =>
    /^\s*#(?![,;\t])/.test(line) ? [] : cellsOf(line.replace(/\s#\s.*/, ""), delimiter),
  );
  const preamble = rows.findIndex((row) => row.some(likeness));
  const data = rows.filter((row) => row.some(likeness));
  const width = Math.min(100, ...data.map((row) => row.length));
  const header = rows
    .slice(0, preamble)
    .findLast((row) => row.length >= width && row.some((cell) => cell.trim()) && !/^sep=/i.test(row[0] ?? ""));
  if (preamble < 0 || (width < 2 && !HEADER.test(unquoted(header?.[0] ?? "")))) return undefined;
  const scores = Array.from({ length: width }, (_, column) => {
    const score = data.reduce((sum, row) => sum + likeness(row[column]), 0);
    return score * (HEADER.test(unquoted(header?.[column] ?? "")) ? 3 : 1);
  });
  const column = scores.indexOf(Math.max(...scores));
  // Alone in its column, an entry is its whole line.
  if (width < 2) return { delimiter: "\n", column, preamble };
  if (data.some((row) => /^[+-]?\w+:\/\/\([\w-]*$/.test(row[column] ?? ""))) return undefined;
  const plain =
    delimiter === "\t" ||
    header ||
    column > 0 ||
    lines.some((line) => line.includes('"')) ||
    data.some((row) => row.slice(1).some((cell) => /\s/.test(cell))) ||
    data.every((row) => !row.at(-1)) ||
    data.every(([first]) => !/\w\/./.test(first ?? ""));
  return plain ? { delimiter, column, preamble } : data.length > 1 ? "unsure" : undefined;
}

/** A quoted cell, such as a note, may have line breaks. The lines that it takes in are left empty. */
function joinQuotedCells(lines: string[]): string[] {
  const isOpen = (line: string): boolean => line.includes('"') && line.split('"').length % 2 === 0;
  for (const [index, line] of lines.entries()) {
    if (!isOpen(line) || !/^[^#].*[,;\t]"/.test(line)) continue;
    const end = index + 2 + lines.slice(index + 1, index + 50).findIndex(isOpen);
    lines[index] = lines.slice(index, end).join(" ");
    lines.fill("", index + 1, end);
  }
  return lines;
}

/** `doubt` says what was assumed, where the list could be read in two ways. */
export function listCells(text: string): { cells: Iterable<Cell>; doubt?: string } {
  const lines = joinQuotedCells(text.split(/\r\n|\r|\n/));
  const layouts = ["\t", ";", ","].map((delimiter) => layoutBy(delimiter, lines.slice(0, SAMPLE_LINES)));
  const found = layouts.filter((layout) => typeof layout === "object");
  const layout = found.find(({ delimiter }) => delimiter !== "\n") ?? found[0];
  function* cells(): Generator<Cell> {
    for (let index = layout?.preamble ?? 0; index < lines.length; index++) {
      const line = lines[index] ?? "";
      const cell = layout && !line.trimStart().startsWith("#") ? cellsOf(line, layout.delimiter)[layout.column] : line;
      yield [unquoted(cell ?? line), index + 1];
    }
  }
  const doubt =
    "every line has a comma or a semicolon, which is taken as a part of its URL. If they are columns, add a header row";
  return { cells: cells(), doubt: !layout && layouts.includes("unsure") ? doubt : undefined };
}
