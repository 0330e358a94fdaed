import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { StagingMemory } from "./staging-memory.ts";

test("copies stay as they are until they have been written, and their memory is then used again", () => {
  const staging = new StagingMemory();
  const originals = [5, 0, 1 << 20, 2_500_000].map((length) => randomBytes(length));
  const copies = originals.map((bytes) => staging.copy(bytes));
  const onWritten = staging.seal();
  staging.copy(Buffer.alloc(4 << 20));
  expect(copies.every((pieces, index) => Buffer.concat(pieces).equals(originals[index]))).toBe(true);
  onWritten();
  const [next] = staging.copy(Buffer.from("next"));
  expect(copies.flat().some(({ buffer }) => buffer === next.buffer)).toBe(true);
});
