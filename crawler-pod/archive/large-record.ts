import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, open } from "node:fs/promises";
import { dirname } from "node:path";
import { PassThrough } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip, deflateRawSync } from "node:zlib";
import { type Bytes, syncFolders } from "../commit/appended-files.ts";
import { writeScratch } from "../commit/scratch-file.ts";
import { packRecord, type RecordForm } from "./record.ts";

/** A reply of this size gets an archive file of its own, since copying it would hold up a commit. */
export const OWN_FILE_BYTES = 64 << 20;

const CHUNK_BYTES = 256 << 10;
const [SAMPLES, SAMPLE_BYTES] = [16, 16 << 10];

/** An archive file that has been named for one record, and is written by whoever packs that. */
export interface OwnFile {
  /** Within the shard's folder, without its .open. */
  path: string;
  file: string;
  header: Uint8Array;
}

/** With `own`, the bytes are that file's, and begin with its header. */
export type Packed = Bytes & { own?: OwnFile };

/** Video and archives do not shrink, and trying costs ten times as much as storing them. */
async function shrinks({ file, length }: { file: string; length: number }): Promise<boolean> {
  const [handle, sample] = [await open(file), Buffer.alloc(SAMPLE_BYTES)];
  let packed = 0;
  try {
    for (let n = 0; n < SAMPLES; n++) {
      await handle.read(sample, 0, SAMPLE_BYTES, Math.floor((length * (n + 0.5)) / SAMPLES));
      packed += deflateRawSync(sample, { level: 1 }).length;
    }
  } finally {
    await handle.close();
  }
  return packed < 0.98 * SAMPLES * SAMPLE_BYTES;
}

/** Packs bytes that may be in a scratch file, which then gives another. */
export async function packBytes(form: RecordForm, content: Bytes, level: number, own?: OwnFile): Promise<Packed> {
  if (content instanceof Uint8Array) return packRecord(form, content, level);
  const file = own?.file ?? `${content.file}.${randomUUID()}`;
  if (await mkdir(dirname(file), { recursive: true })) await syncFolders("/", [dirname(file)]);
  const length = await pipeline(
    async function* () {
      yield form.before;
      yield* createReadStream(content.file, { highWaterMark: CHUNK_BYTES });
      yield Buffer.from(form.after);
    },
    level ? createGzip({ level: (await shrinks(content)) ? level : 0, chunkSize: CHUNK_BYTES }) : new PassThrough(),
    (chunks: AsyncIterable<Buffer>) => writeScratch(file, chunks, own?.header),
  );
  return { file, length, own };
}
