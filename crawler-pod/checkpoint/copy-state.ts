import { createWriteStream } from "node:fs";
import { copyFile, link, open, readdir } from "node:fs/promises";
import { get, type IncomingMessage } from "node:http";
import { basename, join } from "node:path";
import { json } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { fileLockRelease, tryFileLock } from "@harperfast/rocksdb-js";
import type { ShardFile } from "../../crds/control.ts";
import { LOCK_FILE, STATE_FOLDER } from "../storage/layout.ts";

const MAX_SILENCE_MS = 60_000;

/** A shard's folder, or its pod with the headers that let one read from it. */
export type ShardSource = string | { url: string; headers: () => Promise<Record<string, string>> };

function request(url: string, headers: Record<string, string>, signal: AbortSignal): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const call = get(url, { headers, signal, timeout: MAX_SILENCE_MS, agent: false }, (response) => {
      if (response.statusCode === 200) resolve(response);
      else call.destroy(new Error(`${url} answered ${response.statusCode}`));
    });
    call.on("error", reject).on("timeout", () => call.destroy(new Error(`${url} fell silent`)));
  });
}

async function download(
  source: Exclude<ShardSource, string>,
  folder: string,
  target: string,
  signal: AbortSignal,
): Promise<void> {
  const pod = source.url;
  const headers = await source.headers();
  const files = (await json(await request(`${pod}/files?folder=${folder}`, headers, signal))) as ShardFile[];
  for (const { path, length } of files) {
    const output = createWriteStream(join(target, basename(path)), { flush: true });
    await pipeline(await request(`${pod}/file?path=${path}&length=${length}`, headers, signal), output);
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
  if (typeof shard !== "string") return download(shard, folder, target, signal);
  if (folder !== STATE_FOLDER) return copy(join(shard, folder), target);
  const lock = tryFileLock(join(shard, LOCK_FILE), true);
  if (!lock) throw new Error(`a crawl is running in ${shard}`);
  await copy(join(shard, folder), target).finally(() => fileLockRelease(lock));
}
