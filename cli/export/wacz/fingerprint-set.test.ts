import { expect, test } from "vitest";
import { FingerprintSet } from "./fingerprint-set.ts";

test("a set that has grown has what was added, and nothing else", () => {
  const set = new FingerprintSet();
  const numbers = Array.from({ length: 10_000 }, (_, n) => n);
  const even = numbers.filter((n) => n % 2 === 0);
  for (const n of [...even, ...even]) set.add(String(n));
  expect(numbers.filter((n) => set.has(String(n)))).toEqual(even);
});
