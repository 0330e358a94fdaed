import { createWriteStream } from "node:fs";
import { mkdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { SAFE_PATH, type ShardFile } from "../../crds/control.ts";
import { InputError, messageOf } from "../../crds/input-error.ts";
import { formatSize } from "../../crds/units.ts";
import { connectAsUser } from "../../kube/connect.ts";
import { JobFiles } from "./job-files.ts";

export interface CopyOptions {
  namespace?: string;
  context?: string;
}

const SOURCE_FILE = ".copied-from";

/** Files are skipped by name and length, which is only sound within one job. */
async function claimFolder(dir: string, source: string): Promise<void> {
  const marker = join(dir, SOURCE_FILE);
  const found = await readFile(marker, "utf8").catch(() => source);
  if (found !== source) throw new InputError(`${dir}: holds the files of another job, ${found.trim()}`);
  try {
    await mkdir(dir, { recursive: true });
    await writeFile(marker, source);
  } catch (error) {
    throw new InputError(`cannot write to ${dir}: ${messageOf(error)}`);
  }
}

async function save(bytes: NodeJS.ReadableStream, target: string, length: number): Promise<void> {
  // No file of a shard begins with a dot.
  const partial = join(dirname(target), ".part");
  const output = createWriteStream(partial, { flush: true });
  await pipeline(bytes, output).catch(async (error: unknown) => {
    await rm(partial, { force: true });
    const local = /^(open|write|fsync)$/.test((error as NodeJS.ErrnoException).syscall ?? "");
    throw local ? new InputError(`cannot write ${target}: ${messageOf(error)}`) : error;
  });
  if (output.bytesWritten !== length) throw new Error(`got ${output.bytesWritten} of ${length} bytes`);
  await rename(partial, target);
}

/** Says whether the file had to be copied. */
async function copyFile(files: JobFiles, shard: number, file: ShardFile, folder: string): Promise<boolean> {
  // A pod reads hostile pages all day, so the names that it gives are checked before they become paths here.
  if (!SAFE_PATH.test(file.path)) throw new Error(`the pod lists a file with an unsafe name: ${file.path}`);
  const target = join(folder, file.path);
  // After a rotation, a log of the same length is not the same log.
  if (!file.growing && (await stat(target).catch(() => undefined))?.size === file.length) return false;
  await mkdir(dirname(target), { recursive: true });
  if (file.length === 0) await writeFile(target, "");
  else await files.read(shard, file, (bytes) => save(bytes, target, file.length));
  return true;
}

/** Removes what an earlier copy took under a name that it no longer has. Its bytes are among the files just copied. */
async function dropRenamed(listed: ShardFile[], folder: string): Promise<void> {
  const paths = new Set(listed.map(({ path }) => path));
  for (const { path } of listed) {
    const beforeRestore = path.replace(/^(paths\/\w+\/)?set-aside\/\d+\//, "$1");
    for (const old of [beforeRestore, `${beforeRestore}.open`, beforeRestore.replace(/(\.log)\.[\w-]+$/, "$1")]) {
      if (!paths.has(old)) await rm(join(folder, old), { force: true });
    }
  }
}

/** `trawl cp` */
export async function copy(job: string, dir: string, options: CopyOptions): Promise<void> {
  const { api, namespace } = connectAsUser(options.context);
  let files: JobFiles | undefined;
  try {
    files = await JobFiles.open(api, options.namespace ?? namespace, job);
    await claimFolder(dir, `${files.source}\n`);
    let [copied, skipped, bytes] = [0, 0, 0];
    for (let shard = 0; shard < files.shards; shard++) {
      const [listed, folder] = [await files.list(shard), join(dir, `shard-${shard}`)];
      for (const file of listed) {
        if (await copyFile(files, shard, file, folder)) [copied, bytes] = [copied + 1, bytes + file.length];
        else skipped++;
      }
      await dropRenamed(listed, folder);
    }
    console.log(
      `Copied ${copied} files (${formatSize(bytes)}) to ${dir}${skipped ? `; ${skipped} were there already` : ""}`,
    );
  } finally {
    files?.close();
    api.close();
  }
}
