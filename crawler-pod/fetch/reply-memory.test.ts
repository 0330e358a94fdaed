import { expect, test } from "vitest";
import { ReplyMemory } from "./reply-memory.ts";

test("buffers are lent within the budget, once each, and free ones make room for other sizes", () => {
  const memory = new ReplyMemory(16_384);
  const [a, b] = [memory.take(5000), memory.take(8192)];
  expect([a.length, memory.take(1)]).toEqual([8192, undefined]);
  memory.giveBack(a.subarray(10));
  memory.giveBack(a);
  expect(memory.take(8000).buffer).toBe(a.buffer);
  expect(memory.take(8000)).toBeUndefined();
  for (const buffer of [a, b]) memory.giveBack(buffer);
  expect(memory.take(16_384)).toHaveLength(16_384);
});
