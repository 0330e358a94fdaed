import { createWriteStream } from "node:fs";
import { mkdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { FINAL_CHECKSUMS, LOG_FILES, REPORT_FOLDER } from "../../crawler-pod/storage/layout.ts";
import type { Omissions, ShardFile } from "../../crds/control.ts";
import { InputError, messageOf, printable } from "../../crds/values/input-error.ts";
import { formatSize } from "../../crds/values/units.ts";
import { hasStatus } from "../../kube/api-client.ts";
import { JOURNAL_FILE, shardFolder, writeJob, writeLacks, writeStatus } from "../folder/run-folder.ts";
import { isCrawlFolder } from "../job/folder-job.ts";
import { INCOMPLETE_FILE, IncompleteMark } from "../job/incomplete-copy.ts";
import { allShards, type Job, type JobState, needsWaking } from "../job/job.ts";
import { writeJobReports } from "../job/job-reports.ts";
import { filesOf } from "../job/shard-files.ts";
import { lacksState } from "../job/job-status.ts";
import { formatNote } from "../job/journal.ts";
import { type ClusterOptions, withClusterJob } from "../job/open-job.ts";
import { lacksRoute } from "../job/shards.ts";

const SOURCE_FILE = ".copied-from";
/** For pods that ought to be up, and long enough for one to restart on a busy node. Those that are woken get the usual wait. */
const RESTART_WAIT_MS = 120_000;

export interface CopyOptions extends ClusterOptions {
  /** Seconds for which a pod that does not answer is waited for. */
  wait?: number;
}

/** What is missing from a copy, and what kept it out. */
interface Lack {
  what: string;
  error: unknown;
}

interface ShardCopy {
  copied: number;
  skipped: number;
  bytes: number;
  lack?: Lack;
}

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
  if (output.bytesWritten !== length) {
    await rm(partial, { force: true });
    throw new Error(`got ${output.bytesWritten} of ${length} bytes`);
  }
  await rename(partial, target);
}

/** A crawl that goes on after its end writes these again. */
function isRewritten(path: string): boolean {
  return path === FINAL_CHECKSUMS || path.startsWith(`${REPORT_FOLDER}/`);
}

/** Says whether the file is new to the copy, or has grown. */
async function copyFile({ shards }: Job, shard: number, file: ShardFile, mark: IncompleteMark): Promise<boolean> {
  const target = join(shardFolder(mark.folder, shard), file.path);
  const sameLength = (await stat(target).catch(() => undefined))?.size === file.length;
  // After a rotation, a log of the same length is not the same log.
  if (sameLength && !file.growing && !isRewritten(file.path)) return false;
  if (!sameLength) mark.set();
  await mkdir(dirname(target), { recursive: true });
  if (file.length === 0) await writeFile(target, "");
  else await shards.withRetries(shard, async () => save(await shards.openFile(shard, file), target, file.length));
  return !sameLength || file.growing !== undefined;
}

/** Removes what an earlier copy took under a name that it no longer has. Its bytes are among the files just copied. */
async function dropRenamed(listed: ShardFile[], folder: string): Promise<void> {
  const paths = new Set(listed.map(({ path }) => path));
  if (!paths.has(FINAL_CHECKSUMS)) await rm(join(folder, FINAL_CHECKSUMS), { force: true });
  for (const { path } of listed) {
    const beforeRestore = path.replace(/^(paths\/\w+\/)?set-aside\/\d+\//, "$1");
    const beforeRotation = Object.values(LOG_FILES).filter((log) => beforeRestore.startsWith(`${log}.`));
    for (const old of [beforeRestore, `${beforeRestore}.open`, ...beforeRotation]) {
      if (!paths.has(old)) await rm(join(folder, old), { force: true });
    }
  }
}

/** Pods of release 0.1.0 cannot tell. */
function omissionsOf({ shards }: Job, shard: number): Promise<Omissions> {
  return shards.withRetries(shard, () =>
    shards.peek<Omissions>(shard, "omissions").catch((error: unknown) => {
      if (lacksRoute(error)) return { unmounted: [] };
      throw error;
    }),
  );
}

/** Tells what a shard's list of files does not show. */
async function checkOmissions(job: Job, shard: number): Promise<Lack | undefined> {
  const { unmounted, unfinishedStop } = await omissionsOf(job, shard);
  const pod = job.shards.nameOf(shard);
  if (unfinishedStop !== undefined)
    console.error(
      `warning: ${pod} could not close and upload its files after the stop: ${printable(unfinishedStop, 600)}`,
    );
  if (unmounted.length === 0) return undefined;
  return {
    what: `the archives that shard-${shard} wrote to ${printable(unmounted.join(", "), 600)}`,
    error: new Error(`${pod} does not mount that, so take them from the claim itself`),
  };
}

/** Brings what it can of one shard. A failure is a part of its result, so that the other shards go on. */
async function copyShard(job: Job, shard: number, mark: IncompleteMark): Promise<ShardCopy> {
  const result: ShardCopy = { copied: 0, skipped: 0, bytes: 0 };
  const from = `shard-${shard}, from ${job.shards.nameOf(shard)}`;
  let listed: ShardFile[] | undefined;
  try {
    listed = await filesOf(job, shard);
    const lack = await checkOmissions(job, shard);
    const gone: unknown[] = [];
    for (const file of listed) {
      try {
        if (await copyFile(job, shard, file, mark)) {
          result.copied++;
          result.bytes += file.length;
        } else result.skipped++;
      } catch (error) {
        // It has been moved or uploaded since it was listed. The pod is well.
        if (!hasStatus(error, 410)) throw error;
        gone.push(error);
      }
    }
    if (gone.length > 0) throw gone[0];
    await dropRenamed(listed, shardFolder(mark.folder, shard));
    return { ...result, lack };
  } catch (error) {
    const part = listed && `${listed.length - result.copied - result.skipped} of the ${listed.length} files`;
    return { ...result, lack: { what: `${part ?? "the files"} of ${from}`, error } };
  }
}

/** What lets the other commands read the copy as they would the job. */
async function describe(job: Job, dir: string, { name, spec, status }: JobState): Promise<void> {
  writeStatus(dir, status);
  writeJob(dir, { name, spec });
  writeLacks(dir, await job.replayLacks());
  const notes = await job.notes();
  if (notes.length > 0)
    await writeFile(
      join(dir, JOURNAL_FILE),
      notes.map((note) => `${formatNote(note)}\n`),
    );
}

/** Reports add up all shards, so they are written only beside the files of all. */
async function finish(job: Job, mark: IncompleteMark, before: JobState): Promise<Lack[]> {
  mark.set();
  try {
    const now = await job.read();
    // Files that were taken while the job ran must not pass for those of its end.
    await describe(job, mark.folder, now.status.phase === before.status.phase ? now : before);
    await writeJobReports(job, mark.folder);
  } catch (error) {
    await rm(join(mark.folder, REPORT_FOLDER), { recursive: true, force: true });
    if (!lacksState(error)) return [{ what: "the job's reports", error }];
    console.error("warning: there are no reports, since a volume has lost its state");
  }
  mark.clear();
  return [];
}

/** Says what is lacking, in the folder too, and gives the error that the command ends with. */
function failure(job: Job, mark: IncompleteMark, lacks: Lack[]): Error {
  const lines = [
    ...lacks.map(({ what, error }) => `not copied: ${what}: ${messageOf(error)}`),
    `\`trawl status ${job.name}\` says what holds a pod up. Run the same \`trawl cp\` again to bring the rest`,
  ];
  const outcome = mark.isSet()
    ? `${mark.folder} is incomplete and has no reports, as its ${INCOMPLETE_FILE} says`
    : `${mark.folder} is as the last complete copy left it`;
  if (mark.isSet()) mark.explain(lines);
  const message = [outcome, ...lines].join("\n");
  return lacks.some(({ error }) => error instanceof InputError) ? new InputError(message) : new Error(message);
}

/** Copies from all pods at once, so that a dead one holds up no other. */
export async function copyJob(job: Job, dir: string, waitSeconds?: number): Promise<void> {
  const state = await job.read();
  const { status } = state;
  if (!status.startTime) throw new InputError(`CrawlJob ${job.name} has not begun to crawl, so it has no files`);
  await claimFolder(dir, `${job.source}\n`);
  const shards = allShards(status);
  if (waitSeconds !== undefined) job.shards.giveUpAfter(waitSeconds * 1000);
  else if (!shards.some((shard) => needsWaking(status, shard))) job.shards.giveUpAfter(RESTART_WAIT_MS);
  const mark = new IncompleteMark(dir);
  if (!isCrawlFolder(dir)) mark.set();

  const results = await Promise.all(shards.map((shard) => copyShard(job, shard, mark)));
  let lacks = results.flatMap(({ lack }) => lack ?? []);
  if (lacks.length === 0) lacks = await finish(job, mark, state);
  // If the disk is full, the lacks say so.
  else if (mark.isSet()) await describe(job, dir, state).catch(() => undefined);

  const total = (key: "copied" | "skipped" | "bytes"): number => results.reduce((sum, one) => sum + one[key], 0);
  const skipped = total("skipped") ? `; ${total("skipped")} were there already` : "";
  console.log(`Copied ${total("copied")} files (${formatSize(total("bytes"))}) to ${dir}${skipped}`);
  if (lacks.length > 0) throw failure(job, mark, lacks);
}

/** `trawl cp` */
export function copy(name: string, dir: string, options: CopyOptions): Promise<void> {
  return withClusterJob(name, options, (job) => copyJob(job, dir, options.wait));
}
