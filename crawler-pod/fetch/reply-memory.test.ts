import * as fc from "fast-check";
import { expect, test } from "vitest";
import { ReplyMemory } from "./reply-memory.ts";

test("buffers are lent within the budget, once each, and the lowest gap first", () => {
  const memory = new ReplyMemory(16_384);
  const [a, b] = [memory.take(5000), memory.take(8192)];
  expect([a.length, b.byteOffset, memory.take(1)]).toEqual([8192, 8192, undefined]);
  memory.giveBack(Buffer.alloc(8192));
  expect(memory.take(1)).toBeUndefined();
  for (const buffer of [b, a.subarray(0, 10), a]) memory.giveBack(buffer);
  expect([memory.take(1).byteOffset, memory.take(12_288).byteOffset, memory.take(1)]).toEqual([0, 4096, undefined]);
});

test("lent buffers never overlap, and all their room comes back", async () => {
  const steps = fc.array(fc.tuple(fc.boolean(), fc.integer({ min: 1, max: 30_000 })), { maxLength: 100, size: "max" });
  const property = fc.property(steps, (all) => {
    const memory = new ReplyMemory(1 << 17);
    const lent = [];
    for (const [index, [takes, number]] of all.entries()) {
      const bytes = takes ? memory.take(number)?.fill(index) : undefined;
      if (bytes) lent.push({ bytes, index });
      else if (lent.length > 0) memory.giveBack(lent.splice(number % lent.length, 1)[0].bytes);
      expect(lent.every((one) => one.bytes.equals(Buffer.alloc(one.bytes.length, one.index)))).toBe(true);
    }
    for (const { bytes } of lent) memory.giveBack(bytes);
    expect(memory.take(1 << 17)).toHaveLength(1 << 17);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
