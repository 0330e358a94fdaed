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

test("a ConfigMap's list is named without the comma that a sentence needs", () => {
  const lists = new ListReader();
  lists.readFile(Buffer.from("a.test"), parseSeedLine, "ConfigMap town, key seeds,");
  expect(lists.accounts.map(({ name }) => name)).toEqual(["ConfigMap town, key seeds"]);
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

test("lists end at five million rows", () =>
  expect(() => read("\n".repeat(5_000_001))).toThrow("list line 5000001: a job's lists may have 5000000 rows"));

function accountOf(content) {
  const lists = new ListReader();
  lists.readFile(Buffer.from(content), parseSeedLine, "list");
  return lists.accounts[0];
}

const A = "https://a.test/";
const B = "https://b.test/";
const C = "https://c.test/";

test("cells with line breaks take no other row with them, and lines keep their numbers", () => {
  expect(read(`"Town\nHall";"A; b";${A}\nPark;c;${B}\n"Old\r\nMill";d;${C}\nZoo;e;#NV`)).toEqual([
    [A, B, C],
    'list line 6: skipped "#NV": it is a spreadsheet\'s error value',
  ]);
});

test("a stray quote takes no other row with it, or is reported", () => {
  expect(read(`Name,URL\n"Town hall,${A}\nPark,${B}\n"Mill",${C}`)).toEqual([[A, B, C]]);
  expect(read(`Note,URL\n",${A}\n",${B}`)).toEqual([[B], expect.stringMatching(/^list line 2: .*a.test.*like rows$/)]);
});

test.each(["#N/A", "#REF!", "#DIV/0!", "#NAME?", "#NV", "#¡VALOR!", "#Н/Д", "", "n.a.", "TBD.", "a.pdf"])(
  "a row with '%s' for its URL is reported, in any column and as the first row",
  (cell) => {
    const expected = [[A], expect.stringMatching(/^list line 2: skipped/)];
    expect(read(`Name,URL\nHall,${cell}\nPark,${A}`)).toEqual(expected);
    expect(read(`URL;Name\n${cell};Hall\n${A};Park`)).toEqual(expected);
    expect(read(`\n${cell}\tHall\n${A}\tPark`)).toEqual(expected);
  },
);

test("a row that begins with # is a comment, unless that is an error value or may be a cell", () => {
  expect(read(`#,URL\n#N/A,${A}\n# 2,${B}\n#3,${C}`)).toEqual([[A], expect.stringMatching(/line 4: .*c.test.*with #/)]);
  expect(read(`#${A}\n#N/A\n${B}`)).toEqual([[B], expect.stringContaining('line 2: skipped "#N/A"')]);
});

test.each([", ", ",", " ", ";", " ; ", "|", "\t", "\u00a0"])(
  "two URLs with '%s' between them are both taken",
  (gap) => {
    expect(read(`${A}${gap}${B}`)).toEqual([[A, B]]);
    expect(read(`${C}x,y\n${A}${gap}${B}`)).toEqual([[`${C}x,y`, A, B]]);
    expect(read(`Name,URL\nHall,"${A}${gap}${B}\n${C}"`)).toEqual([[A, B, C]]);
    expect(read(`a.test${gap}www.b.test`)).toEqual([["http://a.test", "http://www.b.test"]]);
    expect(new ListReader().readField([`${A}${gap}${B}`], parseSeedLine, "seeds")).toHaveLength(2);
  },
);

test("quotes around each of two URLs are dropped, and one that ends a URL is kept", () => {
  expect(read(`<${A}> <${B}>\n'${A}', '${B}'\n${A} ${B}“x”`)).toEqual([[A, B, A, B, A, `${B}%E2%80%9Cx%E2%80%9D`]]);
});

test.each([`${A}?to=${B}`, `${A}web/2020/${B}`, `${A}w_1,h_2/${B}`, `${A}x;id=1`])("%s is one URL", (url) =>
  expect(read(url)).toEqual([[url]]),
);

test.each([
  [`${A}?ids=1,${B}`, [`${A}?ids=1,${B}`], "it is taken as one URL"],
  [`${A}x${B}`, [`${A}x${B}`], "it is taken as one URL"],
  [`${A} replaces ${B}`, [A], `skipped "replaces ${B}": it follows the URL`],
  [`${A}news Town hall`, [`${A}news%20Town%20hall`], "its spaces are taken as a part"],
  [`${A}x"]]`, [`${A}x%22]]`], "what may be no part of the URL"],
  [`-${A}, ${B}`, [A], "the + or - before it may be meant for it too"],
  [`- ${A}`, [A], "it is taken as a place to leave out"],
  [`http://${A}`, [], "it has two schemes"],
  [`Town hall ${A}`, [], "it is not a URL"],
])("%s is reported", (line, taken, cause) => expect(read(line)).toEqual([taken, expect.stringContaining(cause)]));

test("a URL in another column, in a skipped row or in a title is named", () => {
  expect(read(`From,${C}\nName,URL,Link\nHall,,${B}\nPark,${A},${B}x\nZoo,${A},`)).toEqual([
    [A, A],
    `list line 4: left out "${B}x" in column 3 ("Link"): URLs are taken from column 2 ("URL")`,
    `list line 1: skipped "${C}": it is in a title, above the rows of the list`,
    `list line 3: skipped "Hall,,${B}": column 2 ("URL") has no URL; column 3 ("Link") has "${B}"`,
  ]);
  expect(accountOf(`URL,Notes\n${A},was ${B}`).notes).toEqual([expect.stringContaining(`line 2: left out "${B}"`)]);
});

test.each([
  [`Hall,${A}\n`, `${B},Park`],
  [`Hall,${A}\n`, `Park;${B}`],
  [`${A},Hall of fame\n`, `${B}x,y,Park`],
  [`${A}\n`, `${B};Park`],
  [`${A}\n`, `${B}x,Park`],
  [`${A}\n`, `Park\t${B}`],
])("after many rows like %j, the row %j is named", (usual, other) => {
  const { firstSkipped, notes } = accountOf(usual.repeat(300) + other);
  expect([...firstSkipped, ...notes]).toEqual([expect.stringMatching(/^line 301: .*b\.test/)]);
});

test("the rows add up, with titles, comments and blank rows", () => {
  expect(accountOf(`Our sites,\n,\nName,URL\n# later\n"Town\nhall",${A} ${B}\nPark,\n`)).toEqual({
    ...{ name: "list", read: 6, taken: 1, entries: 2, skipped: 5, invalid: 1, headings: 2, comments: 1, blank: 1 },
    firstSkipped: [
      'line 1: skipped "Our sites,": it is a title',
      'line 3: skipped "Name,URL": it is the header',
      'line 7: skipped "Park,": column 2 ("URL") has no URL',
    ],
    notes: [],
  });
});

test("many lists with many mistakes make an account of bounded size that still adds up", () => {
  const lists = new ListReader();
  for (let n = 0; n < 64; n++) lists.readFile(Buffer.from("\x1b[2J\n".repeat(50)), parseSeedLine, `list ${n}`);
  expect(lists.accounts.reduce((sum, { invalid }) => sum + invalid, 0)).toBe(3200);
  expect([lists.accounts.length, lists.warnings.length]).toEqual([20, 11]);
  expect(JSON.stringify(lists.accounts)).not.toContain("\\u001b");
});

test("no message holds a password", () => {
  const url = "https://me:hunter2@b.test/";
  const account = accountOf(`${url},\nURL,Notes\n${A},${url}\n,${url}\n# ${url}\n${A} see ${url},`);
  expect(new Set(JSON.stringify(account).match(/hunter2|…@b/g))).toEqual(new Set(["…@b"]));
});
