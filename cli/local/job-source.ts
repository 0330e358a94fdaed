// Where a local run takes its job from: the files that it is given, or the folder of a crawl that has begun.
import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { WrittenJobSpec } from "../../crds/crawl-job.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { withPlanEdits } from "../folder/overrides.ts";
import { JOB_FILE, readJob, readStatus, type RunNote, STATUS_FILE, type WrittenJob } from "../folder/run-folder.ts";
import { hasState, profileIn, readStoredPlan } from "../folder/stored-plan.ts";
import { type DescribedJob, describeJob, isUrl, type JobFlags } from "../manifests/local-job.ts";
import { ResourceSet } from "../manifests/resource-set.ts";
import { describeStoredJob } from "../manifests/stored-job.ts";

export interface RunFlags extends JobFlags {
  /** The folder of the job that spec.restore.job or spec.dedupAgainst names. */
  source?: string;
}

export interface JobSource {
  /** The files whose edits are followed. */
  inputs: string[];
  /** Reads them anew. */
  read(): Promise<DescribedJob>;
  /** What `read` gave at the start. The standard input cannot be read twice. */
  first: DescribedJob;
  /** Of `inputs`, from before `first` was read, so that no edit falls between the two. */
  stamp: string;
  flags: RunFlags;
  /** For the next run that is given only the folder. */
  note?: RunNote;
  /** Why the files that the crawl was run with are not used. */
  notice?: string;
}

/** Changes when one of the files does. A file that cannot be looked at is left to its reader to complain of. */
export function stampOf(files: string[]): string {
  const stampOfOne = (file: string): string => {
    try {
      const { ino, size, mtimeMs } = statSync(file);
      return `${ino} ${size} ${mtimeMs}`;
    } catch {
      return "";
    }
  };
  return files.map(stampOfOne).join();
}

function isFile(path: string): boolean {
  return !path.startsWith("/dev/") && statSync(path, { throwIfNoEntry: false })?.isFile() === true;
}

function noteOf(inputs: string[], { replicas, contact, from, browser, nats, source }: RunFlags): RunNote | undefined {
  const whole = inputs.map((input) => (isUrl(input) ? input : resolve(input)));
  if (!whole.every((input) => isUrl(input) || isFile(input))) return undefined;
  // One with a password is not kept. The next run then starts a server of its own.
  const server = nats?.includes("@") ? undefined : nats;
  return {
    inputs: whole,
    flags: { replicas, contact, from, browser, nats: server, source: source && resolve(source) },
  };
}

export async function sourceOfFiles(inputs: string[], flags: RunFlags): Promise<JobSource> {
  const read = (): Promise<DescribedJob> => describeJob(inputs, flags);
  const files = inputs.filter((input) => !isUrl(input));
  const stamp = stampOf(files);
  const first = await read();
  return { inputs: files, read, first, stamp, flags, note: noteOf(inputs, flags) };
}

function recordedJob(folder: string): WrittenJob {
  const job = readJob(folder);
  if (!existsSync(folder)) throw new InputError(`${folder}: there is no such folder`, "NotFound");
  if (!job) throw new InputError(`${folder}: is not a crawl's folder, since it has no ${JOB_FILE}`, "NotFound");
  if (!hasState(folder) && existsSync(join(folder, STATUS_FILE)))
    throw new InputError(
      `${folder}: has a crawl's files but not its state (the queues, and what has been seen), so the crawl cannot ` +
        "go on here. A copy that `trawl cp` has made never has it: use the job in the cluster",
      "NoState",
    );
  return job;
}

function seedsOf({ seeds = [], seedsFrom = [] }: WrittenJobSpec): string[] {
  return [...seeds, ...seedsFrom.map((source) => JSON.stringify(source))];
}

/** People use one file for one crawl after another, and often leave its name as it is. */
function isSameJob(recorded: WrittenJob, { name, spec }: DescribedJob): boolean {
  const seeds = new Set(seedsOf(spec));
  return name === recorded.name && seedsOf(recorded.spec).some((seed) => seeds.has(seed));
}

/** The files that the crawl was last run with, or why they cannot be used. */
async function notedSource(
  folder: string,
  job: WrittenJob,
  more: string[],
  flags: RunFlags,
): Promise<JobSource | string> {
  if (!job.run) return "the folder does not say which files the crawl was run with";
  const { inputs, lists = [] } = job.run;
  const gone = (files: string[]): string | undefined => files.find((file) => !isUrl(file) && !existsSync(file));
  if (gone(inputs)) return `${gone(inputs)} is gone`;
  try {
    const source = await sourceOfFiles([...new Set([...inputs, ...more.map((file) => resolve(file))])], flags);
    if (!isSameJob(job, source.first)) return `${source.first.file} now describes another job`;
    if (gone(lists)) await source.first.plan(withPlanEdits(folder, source.first.spec));
    return source;
  } catch (error) {
    if (error instanceof InputError && gone(lists)) return `${gone(lists)} is gone`;
    throw error;
  }
}

/** `files` stand in for those that the crawl was run with if they hold a job, and otherwise add their Secrets. */
export async function sourceOfFolder(folder: string, files: string[] = [], given: RunFlags = {}): Promise<JobSource> {
  const job = recordedJob(folder);
  const flags = { ...job.run?.flags, ...(JSON.parse(JSON.stringify(given)) as RunFlags) };
  const stamp = stampOf(files);
  const resources = await ResourceSet.read(files);
  if (resources.jobs.length > 0) return sourceOfFiles(files, flags);
  const noted = await notedSource(folder, job, files, flags);
  if (typeof noted !== "string") return noted;

  const stored = readStoredPlan(folder);
  if (!stored)
    throw new InputError(`${folder}: holds no plan, and ${noted}. Name the job's YAML: trawl run ${folder} FILE`);
  // It does not say which journals and indexes are still to be read.
  if ((job.spec.recoverFrom?.length || job.spec.dedupIndexes?.length) && !readStatus(folder)?.startTime)
    throw new InputError(
      `${folder}: has not begun to crawl, and ${noted}. Name the job's YAML: trawl run ${folder} FILE`,
    );
  const kept = { ...job, ...stored, folder, profile: profileIn(folder) };
  return {
    inputs: files,
    read: async () => describeStoredJob(kept, await ResourceSet.read(files), flags),
    first: describeStoredJob(kept, resources, flags),
    stamp,
    flags,
    note: job.run,
    notice: `Going on with the seeds and settings that are kept in ${folder}, since ${noted}`,
  };
}
