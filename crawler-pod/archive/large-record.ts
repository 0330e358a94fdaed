import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, open } from "node:fs/promises";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip, deflateRawSync } from "node:zlib";
import { type Bytes, syncFolders } from "../storage/appended-files.ts";
import { readScratch, writeScratch } from "../storage/scratch-file.ts";
import { storedMember } from "./gzip.ts";
import { packRecord, type RecordForm } from "./record.ts";

/** A reply of this size gets an archive file of its own, since copying it would hold up a commit. */
export const OWN_FILE_BYTES = 64 << 20;

const CHUNK_BYTES = 256 << 10;
const SAMPLES = 16;
const SAMPLE_BYTES = 16 << 10;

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
  const handle = await open(file);
  const sample = Buffer.alloc(SAMPLE_BYTES);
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
  async function* record(chunks: AsyncIterable<Buffer>): AsyncGenerator<Uint8Array> {
    yield Buffer.from(form.before);
    yield* chunks;
    yield Buffer.from(form.after);
  }
  const write = (chunks: AsyncIterable<Uint8Array>): Promise<number> => writeScratch(file, chunks, own?.header);
  // zlib reads ahead, so it cannot be given chunks that are overwritten.
  const length =
    level && (await shrinks(content))
      ? await pipeline(
          record(createReadStream(content.file, { highWaterMark: CHUNK_BYTES })),
          createGzip({ level, chunkSize: CHUNK_BYTES }),
          write,
        )
      : await write(level ? storedMember(record(readScratch(content.file))) : record(readScratch(content.file)));
  return { file, length, own };
}
