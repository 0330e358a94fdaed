import * as fc from "fast-check";
import { expect, test } from "vitest";
import { indexOfLines, linesWithPrefix, searchIndexes } from "./index-search.ts";

async function found(indexes, query) {
  const pages = [];
  for await (const page of searchIndexes(indexes, query)) pages.push(page);
  return pages.flat();
}

const word = fc.string({ unit: fc.constantFrom("a", "b", "/"), maxLength: 4 });
const line = fc
  .tuple(word, word, fc.constantFrom(0, 100, 100, 1500, 9000))
  .map(([key, text, padding]) => `${key} ${text.toUpperCase()}${"x".repeat(padding)}`);

test("a search gives what filtering all the lines would, in order", async () => {
  const files = fc.array(fc.array(line, { maxLength: 200, size: "max" }), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(files, word, word, word, async (lists, prefix, from, contains) => {
      const indexes = lists.map((lines) => indexOfLines("index", lines));
      const wanted = (one) => one.startsWith(prefix) && one >= from && one.toLowerCase().includes(contains);
      expect(await found(indexes, { prefix, from, contains })).toEqual(lists.flat().filter(wanted).sort());
    }),
    { numRuns: 200 },
  );
});

test("a lookup reads a few pieces of a large index", async () => {
  const lines = Array.from({ length: 50_000 }, (_, n) => `test,a)/${n} 20260101000000 {${"x".repeat(100)}}`);
  const whole = indexOfLines("index", lines);
  let bytesRead = 0;
  const counted = ({ length, read }) => ({ length, read: (at, size) => ((bytesRead += size), read(at, size)) });
  const index = { name: "index", use: (work) => whole.use((bytes) => work(counted(bytes))) };
  expect(await found([index], { prefix: "test,a)/31337 " })).toEqual([lines[31_337]]);
  expect(bytesRead).toBeLessThan(32 << 10);
});

test("an index with a line that has no end is named", async () => {
  await expect(found([indexOfLines("bad.cdxj", ["x".repeat(3 << 20)])], { prefix: "a" })).rejects.toThrow("bad.cdxj");
});

test("an open index gives only its whole lines", () => {
  const bytes = Buffer.from("b 1\na 2\nb 3\nb 4");
  expect(linesWithPrefix(bytes, "b")).toEqual(["b 1", "b 3"]);
  expect(linesWithPrefix(bytes, "")).toEqual(["b 1", "a 2", "b 3"]);
  expect(linesWithPrefix(bytes, "c")).toEqual([]);
});
