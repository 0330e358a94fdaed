import * as fc from "fast-check";
import { expect, test } from "vitest";
import { RecentSet } from "./recent-set.ts";

test("with room, it answers as a Set does", async () => {
  const text = fc.oneof(fc.constantFrom("", "é", "e", "日本", "x".repeat(5000)), fc.nat(400).map(String));
  const step = fc.tuple(fc.constantFrom("add", "add", "add", "has", "delete"), text);
  const property = fc.property(fc.array(step, { maxLength: 1000, size: "max" }), (steps) => {
    const [recent, model] = [new RecentSet(1 << 20), new Set()];
    const agrees = ([action, one]) => {
      const had = model.has(one);
      model[action](one);
      return recent[action](one) === { add: !had, has: had }[action];
    };
    expect(steps.every(agrees)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("it keeps the latest strings, forgets the oldest, and never has one that it was not given", () => {
  const recent = new RecentSet(1 << 20);
  const urls = Array.from({ length: 300_000 }, (_, n) => `http://a.test/${n}`);
  expect(urls.filter((url) => !recent.add(url))).toEqual([]);
  expect([urls.slice(-10_000).every((url) => recent.has(url)), recent.has(urls[0])]).toEqual([true, false]);
  recent.clear();
  expect(recent.has(urls.at(-1))).toBe(false);
});

test("a string that is longer than a generation is not remembered", () => {
  const recent = new RecentSet(100);
  expect([recent.add("x".repeat(200)), recent.add("x".repeat(200)), recent.has("x")]).toEqual([true, true, false]);
});
