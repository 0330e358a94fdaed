import { createReadStream } from "node:fs";
import { open } from "node:fs/promises";
import { pipeline } from "node:stream";
import { TextDecoder } from "node:util";
import { constants, createGunzip } from "node:zlib";
import { encodingOf } from "../../crds/text.ts";

const MAX_LINE_LENGTH = 64 << 10;

async function isGzipped(file: string): Promise<boolean> {
  const handle = await open(file);
  const { buffer } = await handle.read(Buffer.alloc(2), 0, 2, 0).finally(() => handle.close());
  return buffer.readUInt16BE() === 0x1f8b;
}

/**
 * The lines of a plain or gzipped file of any size, in pages. It may be cut short or end in garbage, as after a crash,
 * so a last line without its end is given apart, to `onRest`.
 */
export async function* linesIn(file: string, onRest?: (text: string) => void): AsyncGenerator<string[]> {
  const gzipped = await isGzipped(file);
  const bytes = createReadStream(file);
  const stream = gzipped
    ? pipeline(bytes, createGunzip({ finishFlush: constants.Z_SYNC_FLUSH }), () => undefined)
    : bytes;
  let rest = "";
  let decoder: TextDecoder | undefined;
  try {
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      decoder ??= new TextDecoder(encodingOf(chunk));
      const lines = (rest + decoder.decode(chunk, { stream: true })).split(/[\r\n]+/);
      rest = lines.pop()?.slice(0, MAX_LINE_LENGTH) ?? "";
      yield lines;
    }
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith("Z_")) throw error;
    rest ||= "?";
  }
  if (rest) onRest?.(rest);
}
