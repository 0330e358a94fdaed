import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { normalizeEncoding } from "@exodus/bytes/encoding.js";
import { expect } from "vitest";
import { indexKey } from "../../crawler-pod/archive/cdxj.ts";
import { htmlEncoding } from "../../crawler-pod/extract/encoding.ts";
import { pdfLinks } from "../../crawler-pod/extract/pdf-links.ts";
import { firstAllowed, parseRobots, rulesFor } from "../../crawler-pod/robots/robots-txt.ts";
import { surtOf } from "../../crawler-pod/uri/surt.ts";
import { targetOf } from "../../crawler-pod/uri/url-parts.ts";
import { readLog } from "../support/crawl-output.ts";
import { crawl } from "../support/local-crawl.ts";
import { DATA, testWithData } from "../support/public-data.ts";
import { startWeb } from "../support/test-web.ts";

const read = (path, encoding) => readFileSync(join(DATA, path), encoding);
const filesIn = (folder) => readdirSync(join(DATA, folder)).map((name) => [name, read(`${folder}/${name}`, "latin1")]);

function* robotsCases() {
  const escapes = { n: "\n", r: "\r", t: "\t" };
  const unescape = (text) =>
    text.replace(/\\(?:x(\w\w)|(.))/g, (_, hex, char) =>
      hex ? String.fromCharCode(parseInt(hex, 16)) : (escapes[char] ?? char),
    );
  for (const [file, text] of filesIn("robots/correctness")) {
    const cases = [];
    let [robots, current] = ["", {}];
    for (const [, field, strings, word] of text.matchAll(
      /^\s*(\w+):\s*(?:((?:"(?:[^"\\]|\\.)*"\s*?)+)$(?!\s*")|(\w+))/gm,
    )) {
      const value = word ?? Array.from(strings.matchAll(/"((?:[^"\\]|\\.)*)"/g), ([, part]) => unescape(part)).join("");
      if (field === "robotstxt") robots = value;
      else if (field === "testurl") cases.push((current = { file, robots }));
      current[field] = value;
    }
    yield* cases;
  }
}

/** Where Trawl differs, and why. */
const ROBOTS_LEFT_OUT = {
  "RFC 9309 does not make index.html stand for its folder": [
    "index-page foobot http://foo.com/allowed-slash/ GOOGLE_SPECIFIC",
  ],
  "they pass a URL unescaped, which a crawler never requests": Array(2).fill(
    "non-ascii-paths FooBot http://foo.bar/foo/bar/ツ",
  ),
  "RFC 9309, section 2.2.2, has %62%61%7A match baz": ["non-ascii-paths FooBot http://foo.bar/foo/bar/baz"],
};

testWithData("robots.txt: Google's 146 cases", () => {
  const cases = [...robotsCases()];
  expect(cases).toHaveLength(146);
  const differing = cases.filter(({ robots, testurl, useragent, expected_outcome: outcome }) => {
    const { rules } = parseRobots(Buffer.from(robots, "latin1"));
    const target = targetOf(new URL(Buffer.from(testurl, "latin1").toString() || "http://a.test/").href);
    const allowed = target === "/robots.txt" || firstAllowed(rules, [rulesFor(rules, useragent)], target) !== undefined;
    return allowed !== (outcome === "ALLOWED");
  });
  const nameOf = ({ file, testurl, useragent, test_type: type = "" }) =>
    `${file.split(".")[0]} ${useragent} ${Buffer.from(testurl, "latin1")} ${type}`.trim();
  expect(differing.map(nameOf)).toEqual(Object.values(ROBOTS_LEFT_OUT).flat());
});

testWithData("encodings: html5lib's 82 cases", () => {
  const cases = filesIn("encoding/html5lib").flatMap(([, text]) => [
    ...text.matchAll(/#data\r?\n([^]*?)\r?\n#encoding\r?\n(\S+)/g),
  ]);
  expect(cases).toHaveLength(82);
  const differing = cases.filter(
    ([, page, label]) => normalizeEncoding(htmlEncoding(Buffer.from(page, "latin1"))) !== normalizeEncoding(label),
  );
  expect(differing.map(([, page]) => page.slice(0, 200))).toEqual([]);
});

testWithData("SURT: urlcanon's cases", () => {
  const cases = Object.entries(JSON.parse(read("surt/ssurt.json", "utf8")).surt);
  expect(cases.map(([url]) => [url, surtOf(url)])).toEqual(cases);
  expect(cases).toHaveLength(7);
});

testWithData("index keys: urlcanon's cases", () => {
  const cases = Object.entries(JSON.parse(read("surt/surt.json", "utf8")).defaultIASurt);
  // The others are no URL that a crawl can index: an empty one, and the names of files' own headers.
  const urls = cases.filter(([url]) => /^(http|dns|whois)/.test(url));
  expect(urls.map(([url]) => [url, indexKey(url)])).toEqual(urls);
  expect([cases.length, urls.length]).toEqual([16, 11]);
});

testWithData("PDF: Heritrix's file", () => {
  expect(pdfLinks(read("selftest/pdf/PDFParserTest.pdf"))).toEqual([
    { reference: "https://example.com/link-annotation", hop: "L" },
  ]);
});

testWithData("sitemaps and feeds: crawler-commons' files", async () => {
  const counts = {
    "sitemaps/sitemap.ns.xml": 2,
    "sitemaps/sitemap.badns.xml": 2,
    "sitemaps/sitemap.index.xml": 15,
    "sitemaps/xmlSitemap.gz": 5,
    "sitemaps/sitemap.txt.gz": 5,
    "sitemaps/sitemap.txt": 2,
    "sitemaps/sitemap-with-bom.txt": 2,
    "sitemaps/atom.xml": 1,
    "rss/feed.rss": 4,
    "rss/xmlRss_pubDate.xml": 7,
  };
  const extensions = readdirSync(join(DATA, "sitemaps/sitemaps/extension")).map((name) => `sitemaps/extension/${name}`);
  const files = [...Object.keys(counts), ...extensions];
  const web = await startWeb(({ path }) =>
    path === "/robots.txt"
      ? { status: 404 }
      : { headers: { "content-type": "application/octet-stream" }, body: read(`sitemaps${path}`) },
  );
  // Their entries are on real hosts, so they are counted as they are rejected.
  const { out } = await crawl(
    web,
    files.map((file) => `a.test/${file}`),
    { scope: { preset: "None", logRejected: true } },
  );
  const entries = (file) =>
    readLog(out, "scope.log").filter((line) => line.includes(` M ${web.url(`a.test/${file}`)} `)).length;
  expect(Object.fromEntries(Object.keys(counts).map((file) => [file, entries(file)]))).toEqual(counts);
  expect(extensions.filter((file) => entries(file) === 0)).toEqual([]);
});
