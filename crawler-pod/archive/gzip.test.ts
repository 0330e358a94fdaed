import { randomBytes } from "node:crypto";
import { gunzipSync } from "node:zlib";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { gzipParts, storedMember } from "./gzip.ts";
import { digits, isoTime } from "./times.ts";

test("a member holds its parts, of any lengths and at any level", async () => {
  const sources = [randomBytes(600_000), Buffer.alloc(600_000, "<p>trawl</p>")];
  const part = fc
    .tuple(fc.constantFrom(...sources), fc.constantFrom(0, 1, 700, 3800, 3801, 70_000, 1 << 19, 600_000))
    .map(([bytes, length]) => bytes.subarray(0, length));
  const property = fc.property(
    fc.array(part, { minLength: 1, maxLength: 3 }),
    fc.integer({ min: 1, max: 9 }),
    (parts, level) => {
      expect(gunzipSync(gzipParts(parts, level)).equals(Buffer.concat(parts))).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("remembered times are Date's", () => {
  for (const time of [0, 999, 1000, 1001, 1, Date.UTC(2026, 11, 31, 23, 59, 59, 50)]) {
    const iso = new Date(time).toISOString();
    expect([isoTime(time), digits(time)]).toEqual([iso, iso.replace(/\D/g, "")]);
  }
});

test("a stored member holds its chunks, of any lengths", async () => {
  const chunks = [3, 0, 65_535, 65_536, 300_000, 1].map((length) => randomBytes(length));
  const member = await Array.fromAsync(storedMember(chunks), (bytes) => Buffer.from(bytes));
  expect(gunzipSync(Buffer.concat(member)).equals(Buffer.concat(chunks))).toBe(true);
});
