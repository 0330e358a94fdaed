import { createWriteStream } from "node:fs";
import { mkdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { ShardFile } from "../../crds/control.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { formatSize } from "../../crds/values/units.ts";
import { JOURNAL_FILE, shardFolder, writeJob, writeStatus } from "../folder/run-folder.ts";
import { allShards, type Job } from "../job/job.ts";
import { filesOf, lacksState, writeJobReports } from "../job/job-reports.ts";
import { formatNote } from "../job/journal.ts";
import { type ClusterOptions, withClusterJob } from "../job/open-job.ts";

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
async function copyFile({ shards }: Job, shard: number, file: ShardFile, folder: string): Promise<boolean> {
  const target = join(folder, file.path);
  // After a rotation, a log of the same length is not the same log.
  if (!file.growing && (await stat(target).catch(() => undefined))?.size === file.length) return false;
  await mkdir(dirname(target), { recursive: true });
  if (file.length === 0) await writeFile(target, "");
  else await shards.withRetries(shard, async () => save(await shards.openFile(shard, file), target, file.length));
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

/** What lets the other commands read the copy as they would the job. */
async function describe(job: Job, dir: string): Promise<void> {
  const { name, spec, status } = await job.read();
  writeStatus(dir, status);
  writeJob(dir, { name, spec });
  const notes = await job.notes();
  if (notes.length > 0)
    await writeFile(
      join(dir, JOURNAL_FILE),
      notes.map((note) => `${formatNote(note)}\n`),
    );
  await writeJobReports(job, dir).catch((error: unknown) => {
    if (!lacksState(error)) throw error;
    console.error("warning: there are no reports, since a volume has lost its state");
  });
}

/** `trawl cp` */
export function copy(name: string, dir: string, options: ClusterOptions): Promise<void> {
  return withClusterJob(name, options, async (job) => {
    const { status } = await job.read();
    if (!status.startTime) throw new InputError(`CrawlJob ${name} has not begun to crawl, so it has no files`);
    await claimFolder(dir, `${job.source}\n`);
    let copied = 0;
    let skipped = 0;
    let bytes = 0;
    for (const shard of allShards(status)) {
      const listed = await filesOf(job, shard);
      const folder = shardFolder(dir, shard);
      for (const file of listed) {
        if (await copyFile(job, shard, file, folder)) {
          copied++;
          bytes += file.length;
        } else skipped++;
      }
      await dropRenamed(listed, folder);
    }
    await describe(job, dir);
    console.log(
      `Copied ${copied} files (${formatSize(bytes)}) to ${dir}${skipped ? `; ${skipped} were there already` : ""}`,
    );
  });
}
