// Lists as spreadsheets write them.
import { parse } from "csv-parse/sync";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { ListReader } from "./list-reader.ts";
import { rowsOf } from "./list-rows.ts";
import { parseSeedLine } from "./values/seeds.ts";

const RUNS = { seed: 20_260, numRuns: 1000 };

const NAMES = [
  "Town hall",
  "Town\nHall",
  "A; b",
  "A, b",
  'The "Best"',
  "a|b",
  "a\tb",
  "1,5",
  "12",
  "",
  "#N/A",
  "é\r\n\n",
];
const NO_URLS = ["", " ", "#N/A", "#REF!", "#NV", "#WERT!", "n.a.", "none", "-"];
const PATHS = ["/", "/a/b.html", "/x,y", "/x;id=1", "/?q=1,2", "/go?to=https://in.test/", "/2020/https://in.test/"];

const url = fc.constantFrom(...PATHS);
const row = fc.record({
  names: fc.array(fc.constantFrom(...NAMES), { minLength: 3, maxLength: 3 }),
  urls: fc.oneof(
    { weight: 4, arbitrary: fc.tuple(url) },
    { weight: 1, arbitrary: fc.tuple(url, url) },
    { weight: 1, arbitrary: fc.constant([]) },
  ),
  between: fc.constantFrom(" ", ", ", "; ", " | ", "\n"),
  noUrl: fc.constantFrom(...NO_URLS),
  hasOtherUrl: fc.constantFrom(false, false, false, true),
});
const sheet = fc.record({
  delimiter: fc.constantFrom(",", ";", "\t", "|"),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
  quoteAll: fc.boolean(),
  width: fc.integer({ min: 2, max: 4 }),
  column: fc.nat(3),
  titles: fc.subarray(["Sites of 2026", "Seeds, second round", ""]),
  header: fc.constantFrom("URL", "Seed URL", "Netadresse", undefined),
  // Few enough for each to be named in a message.
  rows: fc.array(row, { minLength: 1, maxLength: 3 }),
  plainRows: fc.constantFrom(0, 0, 3, 210),
});

/** Gives the text, its cells, the URLs in the column of URLs and those in others. */
function write({ delimiter, lineEnd, quoteAll, width, column: anyColumn, titles, header, rows, plainRows }) {
  const column = anyColumn % width;
  const cellsOf = (own, others) => others.slice(0, width - 1).toSpliced(column, 0, own);
  const seeds = Array.from({ length: plainRows }, (_, index) => `https://plain${index}.test/`);
  const others = [];
  const cells = [
    ...titles.map((title) => [title, ...Array(width - 1).fill("")]),
    ...(header ? [cellsOf(header, ["Name", "Topic", "Notes"])] : []),
    ...seeds.map((seed) => cellsOf(seed, ["A name", "B", "C"])),
  ];
  for (const [index, { names, urls, between, noUrl, hasOtherUrl }] of rows.entries()) {
    const own = urls.map((path, nth) => `https://r${index}n${nth}.test${path}`);
    seeds.push(...own);
    if (hasOtherUrl) others.push(`https://other${index}.test/`);
    cells.push(cellsOf(own.join(between) || noUrl, hasOtherUrl ? names.with(0, others.at(-1)) : names));
  }
  const quote = (cell) =>
    quoteAll || cell.includes(delimiter) || /["\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  return { text: cells.map((one) => one.map(quote).join(delimiter) + lineEnd).join(""), cells, seeds, others };
}

function read(text) {
  const lists = new ListReader();
  const taken = lists.readFile(Buffer.from(text), parseSeedLine, "list").map(({ target }) => target);
  return { taken, account: lists.accounts[0], warnings: lists.warnings };
}

test("rows and cells are those that a CSV parser finds", async () => {
  const property = fc.property(sheet, (one) => {
    const { text } = write({ ...one, plainRows: 0 });
    const { delimiter } = one;
    expect(Array.from(rowsOf(text, delimiter), ({ cells }) => cells)).toEqual(parse(text, { delimiter }));
  });
  await fc.assert(property, RUNS);
});

test("under a header that names the column, its URLs are taken and no others, and the rows add up", async () => {
  const property = fc.property(sheet, (one) => {
    const { text, cells, seeds } = write({ ...one, header: "URL" });
    const { taken, account } = read(text);
    const withUrls = one.plainRows + one.rows.filter(({ urls }) => urls.length > 0).length;
    expect(taken).toEqual(seeds);
    expect(account).toMatchObject({ read: cells.length, taken: withUrls, skipped: cells.length - withUrls });
  });
  await fc.assert(property, RUNS);
});

test("with any header or none, each URL is taken or reported, and no other is taken without a word", async () => {
  const property = fc.property(sheet, (one) => {
    const { text, seeds, others } = write(one);
    const { taken, account, warnings } = read(text);
    const said = [...warnings, ...account.firstSkipped, ...account.notes].join("\n");
    const written = [...seeds, ...others];
    const isReported = (url) => said.includes(new URL(url).host) || /add a header row/i.test(said);
    expect(written.filter((url) => !taken.includes(url) && !isReported(url))).toEqual([]);
    expect(taken.filter((url) => !written.includes(url) && !isReported(url))).toEqual([]);
  });
  await fc.assert(property, RUNS);
});
