// Finds the columns, the header and the column of URLs in a list that may be a spreadsheet's export.
import { isComment, isErrorValue, likeness, unquoted, urlsIn } from "./list-cells.ts";
import { NO_COLUMNS, type Row, rowsOf } from "./list-rows.ts";

const SAMPLE_ROWS = 200;
/** Comments and blank rows do not count as rows of the sample. */
const SAMPLE_LINES = 20_000;
const SAMPLE_LENGTH = 4 << 20;
export const MAX_COLUMNS = 200;
/** A title may say where the list comes from. More URLs than this above a header are entries. */
const MAX_TITLE_URLS = 3;

/** In the order in which they are preferred, since the later ones are more common within cells. */
const DELIMITERS = ["\t", ";", ",", "|"];
const URL_WORD =
  "seeds?|ur[il]s?|(web ?)?sites?|webseiten?|homepages?|(web ?)?add?ress(e|es)?|links?|domains?|host(name)?s?|prefix(es)?|surts?";
const BEGINS_WITH_URL_WORD = new RegExp(`^(${URL_WORD})\\b`, "i");
const HAS_URL_WORD = new RegExp(`(^|[ _.-])(${URL_WORD})($|[ _.:(-])`, "i");
const IS_URL_WORD = new RegExp(`^((${URL_WORD}|name)[ _.-]?){1,2}$(?<!^name)`, "i");
const IS_URL = /^(seed[ _]?)?ur[il]s?$/i;
const SAYS_NONE = /^\s*(no|not|none|null|na|tb[ad]|to be|unknown|missing|keine?)\b/i;

const MAY_HAVE_COLUMNS =
  "every line has a comma or a semicolon, which is taken as a part of its URL. If they are columns, add a header row";

export interface Layout {
  delimiter: string;
  /** That of the URLs, counted from 0. */
  column: number;
  /** How many cells most rows have. */
  width: number;
  header?: Row;
  /** The line of the first row that is no title and no header. */
  start: number;
  /** What was assumed, where the list can be read in two ways. */
  doubt?: string;
}

/** A layout, and how much speaks for it. */
interface Candidate {
  layout: Layout;
  score: number;
  /** What the first rows have in the column of URLs. */
  urls: string[];
}

export function isBlank({ text, cells }: Row): boolean {
  if (/^\w/.test(text)) return false;
  return cells.length > 0 && cells.every((cell) => !unquoted(cell));
}

/** Whether a header's cell says that its column has URLs. */
export function namesUrls(cell = ""): boolean {
  return cell.length < 60 && HAS_URL_WORD.test(unquoted(cell)) && !SAYS_NONE.test(cell);
}

/** Whether a row is just URLs side by side, all with a scheme or all without. */
export function isRowOfUrls({ cells }: Row): boolean {
  if (!cells.every((cell) => cell.includes(".") || cell.includes("://") || !cell.trim())) return false;
  const [first, ...others] = cells.filter((cell) => cell.trim()).map(likeness);
  return Boolean(first) && others.length > 0 && others.every((other) => other === first);
}

function hasUrl({ cells }: Row): boolean {
  return cells.some(likeness);
}

function filledCells({ cells }: Row): number {
  return cells.filter((cell) => cell.trim()).length;
}

function sampleOf(text: string, delimiter: string): Row[] {
  const sample: Row[] = [];
  for (const row of rowsOf(text.slice(0, SAMPLE_LENGTH), delimiter)) {
    if (row.line > SAMPLE_LINES) break;
    if ((isComment(row.text) && row.cells[0] !== "#") || isBlank(row) || /^"?sep=.?"?$/i.test(row.text)) continue;
    // The commas of a comment after a URL make no columns.
    const commented = row.cells.findIndex((cell) => /\s#\s/.test(cell) && likeness(cell.split(/\s/, 1)[0]));
    const cells = row.cells.slice(0, commented < 0 ? MAX_COLUMNS : commented + 1);
    if (sample.push({ ...row, cells }) === SAMPLE_ROWS) break;
  }
  return sample;
}

function best<T>(items: T[], score: (item: T) => number): T | undefined {
  const scores = items.map(score);
  return items[scores.indexOf(Math.max(...scores))];
}

function usualWidth(rows: Row[]): number {
  const widths = rows.map(({ cells }) => cells.length);
  return best(widths, (width) => widths.filter((other) => other === width).length + width / 1000) ?? 1;
}

/** The row near the top that names a column in which URLs follow. */
function namingHeader(sample: Row[]): Row | undefined {
  const data = sample.filter(hasUrl);
  const rank = (row: Row): number => {
    const above = data.filter(({ line }) => line < row.line).length;
    const isTable = filledCells(row) > 1;
    if (above > (isTable ? MAX_TITLE_URLS : 0) || data.includes(row) || urlsIn(row.text)) return 0;
    const names = row.cells.filter(
      (cell, column) =>
        namesUrls(cell) &&
        (data.length === 0 ||
          (above === 0 && IS_URL.test(unquoted(cell))) ||
          data.slice(above).some(({ cells }) => likeness(cells[column]))),
    );
    if (!isTable && !names.some((name) => BEGINS_WITH_URL_WORD.test(unquoted(name)))) return 0;
    const isExact = names.some((name) => IS_URL_WORD.test(unquoted(name)));
    if (!isTable && row.cells.length > 1 && !isExact) return 0;
    if (above > 0) return Number(isExact);
    return names.length > 0 ? 2 + Number(isTable) + 2 * Number(isExact) - Number(/, /.test(row.text)) / 2 : 0;
  };
  const header = best(sample, rank);
  return header && rank(header) > 0 ? header : undefined;
}

/** A header in words that are not known. A first row whose URL is missing must not pass for one. */
function otherHeader(top: Row[], column: number, width: number): Row | undefined {
  const isName = (cell = ""): boolean =>
    /\p{L}/u.test(cell) && !isErrorValue(cell) && !/[:/]|\.\w/.test(cell) && !SAYS_NONE.test(cell);
  return best(
    top.filter(({ cells }) => cells.length >= width && isName(cells[column]) && !/^\d+$/.test(cells[0] ?? "")),
    filledCells,
  );
}

function columnOfUrls(data: Row[], header: Row | undefined): number {
  const columns = Array.from({ length: Math.max(1, ...data.map(({ cells }) => cells.length)) }, (_, index) => index);
  const score = (column: number): number => {
    const name = header?.cells[column] ?? "";
    const weight = BEGINS_WITH_URL_WORD.test(unquoted(name)) ? 3 : 1 + Number(namesUrls(name)) / 2;
    return weight * data.reduce((sum, { cells }) => sum + likeness(cells[column]), 0);
  };
  const names = header?.cells ?? [];
  if (data.length === 0) return Math.max(0, names.findIndex(namesUrls));
  const fullest = best(columns, score) ?? 0;
  // The column URL may have fewer URLs than that of the notes.
  const called = names.findIndex((name) => IS_URL.test(unquoted(name)));
  return called >= 0 && !namesUrls(names[fullest]) && names.length === usualWidth(data) ? called : fullest;
}

/** Whether a row cannot well be one URL that has the delimiter in it. */
function showsColumns({ text, cells }: Row, delimiter: string): boolean {
  const [first = "", ...others] = cells;
  if (others.length === 0) return false;
  const isProse = (cell: string): boolean => /\s/.test(cell) && !/\t|\shttps?:/.test(cell);
  const isQuoted = text.startsWith('"') || text.includes(`${delimiter}"`);
  return delimiter === "\t" || isQuoted || !likeness(first) || others.some(isProse);
}

/** With no header, commas and semicolons make columns only if the rows speak for it. */
function hasColumns(data: Row[], delimiter: string): boolean | "unsure" {
  const allSplit = data.every(({ cells }) => cells.length > 1);
  const rows = data.filter((row) => !isRowOfUrls(row));
  if (rows.length === 0 && allSplit && data.some((row) => row.text.includes(`${delimiter}"`))) return true;
  if (rows.length === 0) return data.length > 1 && !data.some(({ text }) => /\?.*=https?:/i.test(text.slice(0, 2000)));
  const showing = rows.filter((row) => showsColumns(row, delimiter)).length;
  if (!allSplit) return showing > data.length / 2;
  if (
    showing > 0 ||
    rows.every(({ cells }) => !cells.at(-1)) ||
    rows.every(({ cells }) => !/\w\/./.test(cells[0] ?? ""))
  )
    return true;
  return rows.length > 1 && "unsure";
}

/** The wrong delimiter makes rows of uneven width, leaves quotes in cells, and cuts prose before a space. */
function fitOf({ cells }: Row, { column, width }: Layout): number {
  const cell = cells[column] ?? "";
  if (cells.length < 2 || !likeness(cell)) return 0;
  if (cell.includes("\t") || cells.some((other) => /^"[^"]*$/.test(other))) return 1;
  return (
    4 + Number(cells.length === width) - 2 * Number(cell.includes('"')) - Number(/^ /.test(cells[column + 1] ?? ""))
  );
}

function candidateBy(delimiter: string, text: string): Candidate | "unsure" | undefined {
  const sample = sampleOf(text, delimiter);
  const named = namingHeader(sample);
  const data = sample.filter((row) => row.line > (named?.line ?? 0) && hasUrl(row));
  const column = columnOfUrls(data, named);
  const width = usualWidth(named && data.length === 0 ? [named] : data);
  const top = sample.filter(({ line }) => line < (data[0]?.line ?? 0));
  const header =
    named ??
    (width > 1
      ? otherHeader(
          top.filter(({ text }) => !urlsIn(text)),
          column,
          width,
        )
      : undefined);
  // A row that has the delimiter in it may be an entry whose URL is missing.
  const first = header
    ? header.line + 1
    : top.find(({ cells }) => cells.length > 1 || isErrorValue(cells[0] ?? ""))?.line;
  const layout = { delimiter, column, width, header, start: first ?? data[0]?.line ?? 1 };
  if (data.some(({ cells }) => /^[+-]?\w+:\/\/\([\w-]*$/.test(cells[column] ?? ""))) return undefined;
  const isHeaded = header !== undefined && header.cells.length > 1;
  // "Seeds, second round" is more likely a title.
  const isSure = isHeaded && !header.cells.some((cell) => /^ |[\t;|]/.test(cell) || cell.endsWith(","));
  const found = isSure || (isHeaded && width > 1) || (data.length > 0 && hasColumns(data, delimiter));
  if (found !== true) return found || undefined;
  const score = data.reduce((sum, row) => sum + fitOf(row, layout), 0) / Math.max(1, data.length);
  const urls = data.map(({ cells }) => cells[column] ?? "").filter(likeness);
  return {
    layout,
    urls,
    score: score + (isSure ? 10 + 10 * Number(header === named) : Number(isHeaded) / 10) + data.length / 10,
  };
}

export function layoutOf(text: string): Layout {
  const head = text.slice(0, SAMPLE_LENGTH);
  const tried = DELIMITERS.filter((delimiter) => head.includes(delimiter)).map((one) => candidateBy(one, text));
  const candidates = tried.filter((candidate) => typeof candidate === "object");
  const table = best(candidates, ({ score }) => score);
  if (table) {
    const rival = candidates.find(({ score, urls }) => score > table.score - 2 && urls.join() !== table.urls.join());
    const [taken, other] = [table, rival].map((one) => JSON.stringify(one?.layout.delimiter));
    const doubt = `its columns are taken to be parted by ${taken}, though ${other} would do too. Add a header row`;
    return rival ? { ...table.layout, doubt } : table.layout;
  }
  const header = namingHeader(sampleOf(text, NO_COLUMNS));
  const start = (header?.line ?? 0) + 1;
  return {
    delimiter: NO_COLUMNS,
    column: 0,
    width: 1,
    header,
    start,
    doubt: tried.includes("unsure") ? MAY_HAVE_COLUMNS : undefined,
  };
}
