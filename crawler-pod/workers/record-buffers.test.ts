import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { StagingMemory } from "../storage/staging-memory.ts";
import { freeBuffers, movableBuffers } from "./record-buffers.ts";

const moved = (records) => structuredClone(records, { transfer: movableBuffers(records) });

test("records arrive whole, without the buffers that they were views of, and cannot be appended once freed", () => {
  const [large, pool] = [randomBytes(100_000), randomBytes(100_000)];
  const { warc } = moved({
    warc: { reply: Buffer.from(large), head: pool.subarray(5, 10), request: pool.subarray(10, 50_000) },
  });
  expect(
    Buffer.concat([warc.reply, warc.head, warc.request]).equals(Buffer.concat([large, pool.subarray(5, 50_000)])),
  ).toBe(true);
  expect(warc.head.buffer.byteLength).toBe(49_995);
  freeBuffers({ warc });
  expect(() => new StagingMemory().copy(warc.reply)).toThrow("freed");
});
