import { hash, randomBytes } from "node:crypto";
import { gunzipSync, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { gzipParts, storedMember } from "./gzip.ts";
import { incompressibleStretches } from "./incompressible.ts";
import { digits, isoTime } from "./times.ts";

test("a member holds its parts, of any lengths and at any level", async () => {
  const sources = [randomBytes(600_000), Buffer.alloc(600_000, "<p>trawl</p>")];
  const part = fc
    .tuple(fc.constantFrom(...sources), fc.constantFrom(0, 1, 700, 3800, 3801, 70_000, 1 << 19, 600_000))
    .map(([bytes, length]) => bytes.subarray(0, length));
  const property = fc.property(
    fc.array(part, { minLength: 1, maxLength: 5 }),
    fc.integer({ min: 1, max: 9 }),
    (parts, level) => {
      expect(gunzipSync(gzipParts(parts, level)).equals(Buffer.concat(parts))).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

const TEXT = Buffer.from(
  Array.from({ length: 60_000 }, (_, n) => `<a href="/${hash("md5", String(n)).slice(0, 2 + (n % 9))}">${n}</a>`).join(
    "",
  ),
);
const HEAD = TEXT.subarray(0, 700);

test.each([
  ["noise", randomBytes(100_000)],
  ["an encoded body", gzipSync(TEXT)],
  [
    "an image with text at both ends",
    Buffer.concat([TEXT.subarray(0, 5000), randomBytes(100_000), TEXT.subarray(0, 3000)]),
  ],
])("nearly all of %s is stored, in a member that is hardly larger", (_name, body) => {
  const record = Buffer.concat([HEAD, body]);
  const stored = incompressibleStretches(record).reduce((sum, { start, end }) => sum + end - start, 0);
  expect(stored).toBeGreaterThan(0.85 * body.length);
  expect(gzipParts([HEAD, body], 4).length).toBeLessThan(1.01 * gzipSync(record, { level: 4 }).length);
});

test.each([
  ["text", TEXT],
  ["base64", Buffer.from(randomBytes(100_000).toString("base64"))],
  ["uneven bytes", randomBytes(100_000).map((byte) => byte | 0x80)],
  ["noise that repeats", Buffer.alloc(200_000, randomBytes(9999))],
  [
    "a ZIP of small files",
    Buffer.concat(Array.from({ length: 100 }, () => [HEAD.subarray(0, 90), randomBytes(1500)]).flat()),
  ],
])("%s still shrinks as much", (_name, body) => {
  const whole = gzipSync(Buffer.concat([HEAD, body]), { level: 4 });
  expect(gzipParts([HEAD, body], 4).length).toBeLessThan(1.01 * whole.length + 1024);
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
