import { brotliCompressSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { pageTitle, TITLE_SEARCH_BYTES } from "./page-title.ts";

const titleOf = (body, headers = {}) =>
  pageTitle({ status: 200, headers: Object.entries({ "content-type": "text/html", ...headers }) }, Buffer.from(body));
const latin1 = (text) => Buffer.from(text, "latin1");

test.each([
  ["<TITLE lang='a>b'>\n A &amp; B&nbsp;&#x1F600; &eacute </TITLE >", "A & B 😀 é"],
  ["<title>a <b>c</b></title><title>second</title>", "a <b>c</b>"],
  ["<!-- <title>no</title> --><!--><title>yes</title>", "yes"],
  ["<script>'<title>no</title>'</script><meta content='<title>no</title>'><title>yes</title>", "yes"],
  ["<svg><title>icon</title></svg><svg/><title>yes</title>", "yes"],
  ["<title>a\u001b[31m\u202eb\0</title>", "a [31mb"],
  ["<title> </title>", undefined],
  ["<title>never closed", undefined],
  ["<titles>no</titles>", undefined],
])("the title of %j is %j", async (html, title) => {
  expect(await titleOf(html)).toBe(title);
});

test.each([
  ["the header", latin1("<title>\x93\xfa\x96\x7b</title>"), "text/html; charset=Shift_JIS", "日本"],
  ["a meta after it", latin1("<title>\xcc\xe8\xf0</title><meta charset=windows-1251>"), "text/html", "Мир"],
  ["a BOM", Buffer.from("\ufeff<title>é</title>", "utf16le"), "text/html; charset=utf-8", "é"],
  ["XML", latin1("<?xml version='1.0' encoding='koi8-r'?><title>\xcd\xc9\xd2</title>"), "application/xhtml+xml", "мир"],
  ["no one, in UTF-8", "<title>é€</title>", "text/html", "é€"],
  ["no one, in windows-1252", latin1("<title>\xe9\x80</title>"), "text/html; charset=nonsense", "é€"],
  ["no one, in UTF-8 with the byte of a space in it", "<title>à</title>", "text/html", "à"],
])("a title is decoded in the charset that is named by %s", async (_, body, type, title) => {
  expect(await titleOf(body, { "content-type": type })).toBe(title);
});

test("content codings are undone, also of a body that is cut or a bomb", async () => {
  const twice = brotliCompressSync(gzipSync("<title>twice</title>"));
  expect(await titleOf(twice, { "content-encoding": "gzip, br" })).toBe("twice");
  const bomb = gzipSync(`<title>first</title>${" ".repeat(5 << 20)}`);
  expect(await titleOf(bomb.subarray(0, -100), { "content-encoding": "gzip" })).toBe("first");
  expect(await titleOf("<title>plain</title>", { "content-encoding": "gzip" })).toBe("plain");
});

test("a title is found far into a page, and a long one is cut between characters", async () => {
  expect(await titleOf(`<style>${"a{}".repeat(300_000)}</style><title>late</title>`)).toBe("late");
  expect(await titleOf(`<title>a${"😀".repeat(100_000)}</title>`)).toBe(`a${"😀".repeat(249)}…`);
});

test.each(["<", "<a ", "<a b= ", "<!--", "<title>", "<svg>", "<svg></svg>", "<a b='"])(
  "a page of %j has none",
  async (piece) => {
    expect(await titleOf(piece.repeat(TITLE_SEARCH_BYTES / piece.length))).toBeUndefined();
  },
);
