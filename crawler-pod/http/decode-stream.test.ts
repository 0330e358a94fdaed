import { randomBytes } from "node:crypto";
import { Readable } from "node:stream";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync, zstdCompressSync } from "node:zlib";
import { expect, test } from "vitest";
import { decodeStream } from "./decode-stream.ts";

function* pieces(bytes) {
  for (let at = 0; at < bytes.length; at += 50_000) yield bytes.subarray(at, at + 50_000);
}

async function decoded(bytes, ...codings) {
  const faults = [];
  const stream = decodeStream(Readable.from(pieces(bytes)), codings, bytes.length, (fault) => faults.push(fault));
  return { body: Buffer.concat(await Readable.from(stream).toArray()), faults };
}

const SMALL = Buffer.from("some text ".repeat(100));
const LARGE = randomBytes(1_500_000);
const quickBrotli = (bytes) => brotliCompressSync(bytes, { params: { 1: 1 } });

test.each([
  [["gzip"], gzipSync],
  [["deflate"], deflateSync],
  [["deflate"], deflateRawSync],
  [["zstd"], zstdCompressSync],
  [["deflate", "br"], (bytes) => quickBrotli(deflateSync(bytes))],
])("%s is undone, in a small body and in a large one", async (codings, encode) => {
  for (const plain of [SMALL, LARGE]) {
    const { body, faults } = await decoded(encode(plain), ...codings);
    expect([body.equals(plain), faults]).toEqual([true, []]);
  }
});

test("a body that is not in its coding is given as it is", async () => {
  for (const [plain, coding] of [
    [SMALL, "gzip"],
    [LARGE, "gzip"],
    [LARGE, "utf-8"],
  ]) {
    const { body, faults } = await decoded(plain, coding);
    expect([body.equals(plain), faults]).toEqual([true, ["undecodable"]]);
  }
});

test("a failure to read is thrown, and not put down to the coding", async () => {
  async function* failing() {
    yield* pieces(gzipSync(LARGE).subarray(0, 1_400_000));
    throw new Error("the pod has gone");
  }
  await expect(Readable.from(decodeStream(failing(), ["gzip"], 1, () => undefined)).toArray()).rejects.toThrow("gone");
});

test("a bomb is cut at 256 MiB", async () => {
  const bomb = gzipSync(Buffer.concat(Array(2000).fill(gzipSync(Buffer.alloc(1 << 20)))));
  const faults = [];
  let length = 0;
  for await (const piece of decodeStream(Readable.from([bomb]), ["gzip", "gzip"], bomb.length, (f) => faults.push(f)))
    length += piece.length;
  expect([length, faults]).toEqual([256 << 20, ["bomb"]]);
});
