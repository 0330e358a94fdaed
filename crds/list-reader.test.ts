import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { ListReader } from "./list-reader.ts";
import { parsePlace, parseSeedLine } from "./values/seeds.ts";

const SEEDS = ["http://a.test/x,y", "http://xn--bcher-kva.test/", "http://c.test"];
const CLEAN = "http://a.test/x,y\nhttp://bücher.test/\nc.test\n";

function read(content, parse = parseSeedLine) {
  const lists = new ListReader();
  return [lists.readFile(Buffer.from(content), parse, "list").map(({ target }) => target), ...lists.warnings];
}

test.each([
  ["clean", CLEAN],
  ["a byte-order mark and CR LF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
  ["CR alone, and no last line end", CLEAN.trim().replaceAll("\n", "\r")],
  ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
  ["UTF-16, big-endian and unmarked", Buffer.from(CLEAN, "utf16le").swap16()],
  ["gzipped", gzipSync(CLEAN)],
  ["comments and blank lines", `# ours, all of them\n\n${CLEAN.replaceAll("\n", " # seen, and good\n\n")}`],
  ["spaces and quotes", '\t"http://a.test/x,y" \n\u00a0“http://bücher.test/”\n<c.test>\u200b'],
  ["upper-case and missing schemes", "HTTP://A.TEST/x,y\nBÜCHER.test/\n//c.test"],
  ["a header", `Seed URL\n${CLEAN}`],
  [
    "a title and other columns",
    'Sites of 2026,,\n,,\nName,URL,Price\nA,"http://a.test/x,y",1.50\n"B, ltd",http://bücher.test/,2\nC,c.test,3\n',
  ],
  ["semicolons", "sep=;\nNr;Adresse;Notiz\n1;http://a.test/x,y;gut\n2;http://bücher.test/;1,5\n3;c.test;\n"],
  ["tabs and no header", "http://a.test/x,y\tA\nhttp://bücher.test/\tB\nc.test\tC\n"],
  ["a note of several lines", 'URL,Note\n"http://a.test/x,y","see\nhttp://no.test/"\nhttp://bücher.test/,\nc.test,\n'],
  [
    "two columns of URLs",
    "Found on;Seed\nhttp://no.test/;http://a.test/x,y\nhttp://no.test/;http://bücher.test/\nhttp://no.test/;c.test\n",
  ],
])("a list with %s gives the same seeds", (_, content) => expect(read(content)).toEqual([SEEDS]));

test("what had to be assumed or skipped is named with its line", () => {
  expect(read(Buffer.from(`# café\n${CLEAN}`, "latin1"))).toEqual([
    SEEDS,
    "list line 3: the file is not UTF-8, so it is read as windows-1252",
  ]);
  expect(read("Name,URL\nA,a.test\nB,to be found\n2026\n")).toEqual([
    ["http://a.test"],
    'list line 3: skipped "to be found": it is not a URL',
    'list line 4: skipped "2026": it is not a URL',
  ]);
  expect(read("http://a.test/map/1,2\nhttp://a.test/map/3,4")).toEqual([
    ["http://a.test/map/1,2", "http://a.test/map/3,4"],
    expect.stringContaining("add a header row"),
  ]);
});

test("an empty list is named, unless a comment shows that it is meant", () => {
  expect([read("\r\n"), read("# none yet")]).toEqual([[[], "list is empty"], [[]]]);
});

test("the commas of SURT prefixes are no columns", () => {
  const lines = ["http://(org,example,", "http://(net,example,www,)/a"];
  expect(read(lines.join("\n"), parsePlace)).toEqual([lines]);
  expect(read("'+uk\n+scot")).toEqual([["http://uk", "http://scot"]]);
});

test.each([
  [Buffer.from("PK\x03\x04…"), "list is a workbook or a ZIP file"],
  [gzipSync(CLEAN).subarray(0, 30), "list is a damaged gzip file"],
  [Buffer.concat(Array(300).fill(gzipSync(Buffer.alloc(1 << 20)))), "list is larger than 256Mi when unpacked"],
])("what is no list is refused (%#)", (bytes, message) => expect(() => read(bytes)).toThrow(message));

test("lists end at two million entries", () => {
  const parse = () => ({ kind: "seed", target: "" });
  expect(() => read("a\n".repeat(2_000_001), parse)).toThrow(
    "list line 2000001: a job's lists may have 2000000 entries",
  );
});
