import { createWriteStream } from "node:fs";
import { copyFile, link, open, readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileLockRelease, tryFileLock } from "@harperfast/rocksdb-js";
import { LOCK_FILE, STATE_FOLDER } from "../storage/layout.ts";
import { type ShardSource, SourceFiles } from "./source-files.ts";

export type { ShardSource };

async function download(source: SourceFiles, folder: string, target: string): Promise<void> {
  for (const file of await source.list(folder)) {
    const { path, length } = file;
    const output = createWriteStream(join(target, basename(path)), { flush: true });
    await pipeline(await source.open(file), output);
    if (output.bytesWritten !== length) throw new Error(`${path} came with ${output.bytesWritten} of ${length} bytes`);
  }
}

async function copy(source: string, target: string): Promise<void> {
  for (const entry of await readdir(source, { withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const from = join(source, entry.name);
    const to = join(target, entry.name);
    // RocksDB never changes these, so they can be shared. The rest it appends to, which would alter the source.
    if (/\.(sst|blob)$/.test(entry.name)) await link(from, to).catch(() => copyFile(from, to));
    else await copyFile(from, to);
    const handle = await open(to);
    await handle.sync().finally(() => handle.close());
  }
}

/** Copies a RocksDB folder of a shard. */
export async function copyState(
  shard: ShardSource,
  folder: string,
  target: string,
  signal: AbortSignal,
): Promise<void> {
  if (typeof shard !== "string") return download(new SourceFiles(shard, signal), folder, target);
  if (folder !== STATE_FOLDER) return copy(join(shard, folder), target);
  const lock = tryFileLock(join(shard, LOCK_FILE), true);
  if (!lock) throw new Error(`a crawl is running in ${shard}`);
  await copy(join(shard, folder), target).finally(() => fileLockRelease(lock));
}
