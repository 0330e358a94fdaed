import { type FileHandle, open, readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { constants, gunzipSync } from "node:zlib";

interface Part {
  file: string;
  length: number;
  /** The growing file is held open, since it may be rotated while it is read. */
  handle?: FileHandle;
}

async function readPart({ file, handle }: Part, offset: number, length: number): Promise<Buffer> {
  const from = handle ?? (await open(file));
  try {
    const { buffer, bytesRead } = await from.read(Buffer.allocUnsafe(length), 0, length, offset);
    return buffer.subarray(0, bytesRead);
  } finally {
    if (!handle) await from.close();
  }
}

/** The suffixes of rotated files do not sort, so their first times do. */
async function rotatedPart(file: string): Promise<Part & { order: string }> {
  const { size, mtime } = await stat(file);
  const part = { file, length: size };
  const start = await readPart(part, 0, 1024);
  const text = start[0] === 0x1f ? gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }) : start;
  return { ...part, order: `${/\d{4}-\d\d-\d\dT\S+/.exec(text.toString("latin1"))?.[0]} ${mtime.toISOString()}` };
}

/** A log's rotated files and the committed part of its growing one, as one run of bytes whose offsets stay true. */
export class WholeLog {
  readonly length: number;
  private readonly parts: Part[];

  private constructor(parts: Part[]) {
    this.parts = parts;
    this.length = parts.reduce((sum, { length }) => sum + length, 0);
  }

  /** `committed` gives the growing file's length, or nothing if it is all of it. */
  static async open(file: string, committed: () => number | undefined): Promise<WholeLog> {
    const rotated = async (): Promise<string[]> =>
      (await readdir(dirname(file)).catch(() => [])).filter((name) => name.startsWith(`${basename(file)}.`));
    for (;;) {
      const names = await rotated();
      const parts = [];
      for (const name of names) parts.push(await rotatedPart(join(dirname(file), name)));
      parts.sort((a, b) => (a.order < b.order ? -1 : 1));
      const limit = committed() ?? Infinity;
      const handle = await open(file).catch(() => undefined);
      const growing = handle ? [{ file, handle, length: Math.min(limit, (await handle.stat()).size) }] : [];
      if ((await rotated()).length === names.length) return new WholeLog([...parts, ...growing]);
      await handle?.close();
    }
  }

  async read(from: number, to: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    let start = 0;
    for (const part of this.parts) {
      const first = Math.max(from - start, 0);
      const end = Math.min(to - start, part.length);
      if (first < end) pieces.push(await readPart(part, first, end - first));
      start += part.length;
    }
    return pieces.length === 1 && pieces[0] ? pieces[0] : Buffer.concat(pieces);
  }

  async close(): Promise<void> {
    await this.parts.at(-1)?.handle?.close();
  }
}
