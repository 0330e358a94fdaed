import { randomUUID } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { PassThrough } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip, gzipSync } from "node:zlib";
import type { Bytes } from "../commit/appended-files.ts";

/** The last of zlib's fast levels. */
const GZIP_LEVEL = 3;
const SMALL = 3800;

/** What an archive file says about the crawl that wrote it. */
export interface Provenance {
  software: string;
  hostname: string;
  job: string;
  description?: string;
  userAgent: string;
  from: string;
  robots: string;
}

/** What a format puts around a record's bytes. */
export interface RecordForm {
  before: Buffer;
  after: string;
}

export function packRecord({ before, after }: RecordForm, content: Uint8Array, compress: boolean): Buffer {
  const record = Buffer.concat([before, content, Buffer.from(after)]);
  if (!compress) return record;
  // Setting up zlib's full tables costs more than compressing a small record does.
  const tables = record.length <= SMALL ? { windowBits: 12, memLevel: 4 } : {};
  return gzipSync(record, {
    level: GZIP_LEVEL,
    chunkSize: Math.min(256 + (record.length >> (record.length <= SMALL ? 0 : 1)), 1 << 20),
    ...tables,
  });
}

/** The same for bytes that may be in a scratch file, which then gives another. */
export async function packBytes(form: RecordForm, content: Bytes, compress: boolean): Promise<Bytes> {
  if (content instanceof Uint8Array) return packRecord(form, content, compress);
  const file = `${content.file}.${randomUUID()}`;
  const output = createWriteStream(file);
  await pipeline(
    async function* () {
      yield form.before;
      yield* createReadStream(content.file, { highWaterMark: 256 << 10 });
      yield Buffer.from(form.after);
    },
    compress ? createGzip({ level: GZIP_LEVEL, chunkSize: 256 << 10 }) : new PassThrough(),
    output,
  );
  return { file, length: output.bytesWritten };
}
