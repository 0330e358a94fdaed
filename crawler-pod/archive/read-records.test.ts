import { randomBytes } from "node:crypto";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { arcForm } from "./arc-format.ts";
import { ArchiveDamage, type ReadOptions, readRecords } from "./read-records.ts";
import { packRecord } from "./record.ts";

const TIME = Date.UTC(2026, 0, 2, 3, 4, 5);
const HEAD = "HTTP/1.1 200 OK\r\n\r\n";
const BLOCKS = [`${HEAD}one`, "", HEAD + randomBytes(400_000).toString("hex"), "x".repeat(5 << 20), `${HEAD}last`];

function pack(format, block, n, level) {
  const url = `http://example.org/${n}`;
  const warc = `WARC/1.1\r\nWARC-Type: response\r\nWARC-Target-URI: ${url}\r\nWARC-Date: 2026-01-02T03:04:05Z\r\nContent-Length: ${block.length}\r\n\r\n`;
  const form =
    format === "ARC"
      ? arcForm({ url, address: "192.0.2.1", time: TIME, mediaType: "text/html" }, block.length)
      : { before: Buffer.from(warc), after: "\r\n\r\n" };
  return packRecord(form, Buffer.from(block), level);
}

function inPieces(bytes: Buffer, size: number) {
  const count = Math.ceil(bytes.length / size);
  return Readable.from(Array.from({ length: count }, (_, n) => bytes.subarray(n * size, (n + 1) * size)));
}

async function read(bytes: Buffer, options: ReadOptions = {}, size = 65_536) {
  const found = [];
  for await (const record of readRecords(inPieces(bytes, size), options)) {
    const block = await buffer(record.block()).catch(() => undefined);
    const { url, time } = record.header;
    if (block) found.push({ url, time, offset: record.offset, length: await record.storedLength(), block: `${block}` });
  }
  return found;
}

describe.each([
  ["ARC", 4],
  ["ARC", 0],
  ["WARC", 4],
  ["WARC", 0],
])("%s at gzip level %i", (format, level) => {
  const records = BLOCKS.map((block, n) => pack(format, block, n, level));
  const file = Buffer.concat(records);
  const offsets = records.map((_, n) => Buffer.concat(records.slice(0, n)).length);
  const expected = BLOCKS.map((block, n) => ({
    url: `http://example.org/${n}`,
    time: TIME,
    offset: offsets[n],
    length: records[n].length,
    block,
  }));

  test("gives each record with its place, of a file and of a range", async () => {
    expect(await read(file)).toEqual(expected);
    for (const [n, record] of records.entries())
      expect(await read(record, { start: offsets[n] }, 1000)).toEqual([expected[n]]);
  });

  test("passes over blocks that are not read", async () => {
    const found = [];
    for await (const { offset } of readRecords(inPieces(file, 70_000))) found.push(offset);
    expect(found).toEqual(offsets);
  });

  test("names the record in which a file is cut", async () => {
    for (const cut of [offsets[2] + 5, offsets[2] + 300_000, offsets[3] - 1])
      await expect(read(file.subarray(0, cut))).rejects.toMatchObject({ offset: offsets[2] });
  });

  test("goes on after damage", async () => {
    const damaged = Buffer.from(file);
    damaged[offsets[1]] ^= 0x40;
    damaged[offsets[4] - 1] ^= 1;
    const damage = [];
    const found = await read(damaged, { onDamage: ({ offset }) => damage.push(offset) });
    expect(damage).toEqual([offsets[1], offsets[3]]);
    expect(found.slice(0, 2)).toEqual([expected[0], expected[2]]);
  });

  test("does not take a failure of the stream for damage", async () => {
    async function* failing() {
      yield* inPieces(file.subarray(0, offsets[2] + 300_000), 65_536);
      throw new Error("reset");
    }
    const failure = await Array.fromAsync(readRecords(failing())).catch((error) => error);
    expect(failure).not.toBeInstanceOf(ArchiveDamage);
    expect(failure.message).toBe("reset");
  });
});
