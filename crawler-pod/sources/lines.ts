import { createReadStream } from "node:fs";
import { open } from "node:fs/promises";
import { finished } from "node:stream/promises";
import { TextDecoder } from "node:util";
import { createGunzip } from "node:zlib";
import { encodingOf } from "../../crds/text.ts";

const MAX_LINE_LENGTH = 64 << 10;
/** It may unpack to a thousand times as much, which is held in memory. */
const GZIP_READ_BYTES = 16 << 10;

/** How a file ends. It may be cut short or end in garbage, as after a crash. */
export interface Ending {
  /** A last line without its end. */
  rest: string;
  /** Set if its gzip stream stops early, or cannot be unpacked past some point. */
  fault?: "cutShort" | "damaged";
}

async function isGzipped(file: string): Promise<boolean> {
  const handle = await open(file);
  const { buffer } = await handle.read(Buffer.alloc(2), 0, 2, 0).finally(() => handle.close());
  return buffer.readUInt16BE() === 0x1f8b;
}

/** Not a pipeline, which drops what it has buffered when the stream fails. */
async function* gunzipped(file: string, ending: Ending): AsyncGenerator<Buffer> {
  const unpacked: Buffer[] = [];
  const gunzip = createGunzip().on("data", (chunk: Buffer) => unpacked.push(chunk));
  const ended = finished(gunzip).catch(({ code }: NodeJS.ErrnoException) => {
    ending.fault ??= code === "Z_BUF_ERROR" ? "cutShort" : "damaged";
  });
  let given = 0;
  try {
    for await (const chunk of createReadStream(file, { highWaterMark: GZIP_READ_BYTES }) as AsyncIterable<Buffer>) {
      await new Promise<void>((resolve) => {
        gunzip.once("close", resolve).write(chunk, () => {
          gunzip.off("close", resolve);
          resolve();
        });
      });
      given += chunk.length;
      yield* unpacked.splice(0);
      // It stops with no error at a zero byte after a member, whatever follows.
      if (gunzip.destroyed || gunzip.bytesWritten < given) {
        ending.fault = "damaged";
        return;
      }
    }
    gunzip.end();
    await ended;
    yield* unpacked;
  } finally {
    gunzip.destroy();
  }
}

/** The whole lines of a plain or gzipped file of any size, in pages. `onEnd` is called after the last. */
export async function* linesIn(file: string, onEnd?: (ending: Ending) => void): AsyncGenerator<string[]> {
  const ending: Ending = { rest: "" };
  const chunks = (await isGzipped(file)) ? gunzipped(file, ending) : (createReadStream(file) as AsyncIterable<Buffer>);
  let decoder: TextDecoder | undefined;
  for await (const chunk of chunks) {
    decoder ??= new TextDecoder(encodingOf(chunk));
    const lines = (ending.rest + decoder.decode(chunk, { stream: true })).split(/[\r\n]+/);
    ending.rest = lines.pop()?.slice(0, MAX_LINE_LENGTH) ?? "";
    yield lines;
  }
  onEnd?.(ending);
}
