import { open } from "node:fs/promises";

/** Syncing gigabytes at once would hold up every other sync on the volume, and so the commits. */
const SYNC_BYTES = 32 << 20;
const READ_BYTES = 512 << 10;

/** Writes a file that a commit may take as it is, and gives its length. A large one is synced as it grows. */
export async function writeScratch(
  file: string,
  chunks: AsyncIterable<Uint8Array>,
  header?: Uint8Array,
): Promise<number> {
  const handle = await open(file, "w");
  let length = header?.length ?? 0;
  let synced = 0;
  try {
    if (header) await handle.writeFile(header);
    for await (const chunk of chunks) {
      await handle.writeFile(chunk);
      length += chunk.length;
      if (length - synced < SYNC_BYTES) continue;
      await handle.datasync();
      synced = length;
    }
  } finally {
    await handle.close();
  }
  return length;
}

/** Each chunk is overwritten by the next: new ones would pile up by the hundred before they were collected. */
export async function* readScratch(file: string): AsyncGenerator<Buffer> {
  const handle = await open(file);
  const buffer = Buffer.allocUnsafeSlow(READ_BYTES);
  try {
    for (;;) {
      const { bytesRead } = await handle.read(buffer, 0, READ_BYTES);
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await handle.close();
  }
}
