// What a local run keeps beside its shards, for people, for commands and for a job that restores from it.
import { existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isOutOfSpace } from "../../crawler-pod/storage/disk-watch.ts";
import type { WrittenJobSpec } from "../../crds/crawl-job.ts";
import { type JobStatus, jobStatusSchema } from "../../crds/job-status.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { isAlive } from "./local-endpoint.ts";

export const STATUS_FILE = "status.json";
export const JOB_FILE = "job.json";
export const JOURNAL_FILE = "journal.txt";
export const LACKS_FILE = "replay-lacks.jsonl";
const PID_FILE = ".pid";
/** A run writes its status every second. After a restart of the machine, its process id may be another's. */
const SILENT_MS = 60_000;

/** How the crawl was last run. Its paths are absolute. */
export interface RunNote {
  /** Files and URLs. */
  inputs: string[];
  flags: Partial<Record<"replicas" | "contact" | "from" | "nats" | "source", string>> & { browser?: boolean };
  /** The files that the job names. */
  lists?: string[];
}

export interface WrittenJob {
  name: string;
  spec: WrittenJobSpec;
  /** The settings of its profile. */
  profile?: WrittenSettings;
  run?: RunNote;
}

export function shardFolder(out: string, index: number | "*"): string {
  return join(out, `shard-${index}`);
}

export function writeJson(file: string, value: unknown): void {
  writeWhole(file, `${JSON.stringify(value, null, 2)}\n`);
}

export function writeLacks(out: string, lines: string[]): void {
  if (lines.length > 0) writeWhole(join(out, LACKS_FILE), `${lines.join("\n")}\n`);
  else rmSync(join(out, LACKS_FILE), { force: true });
}

function writeWhole(file: string, text: string): void {
  const partial = `${file}.${process.pid}.part`;
  try {
    writeFileSync(partial, text);
    renameSync(partial, file);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
}

/** The shards report a full disk, and wait for room. */
function writeIfRoom(file: string, value: unknown): void {
  try {
    writeJson(file, value);
  } catch (error) {
    if (!isOutOfSpace(error)) throw error;
  }
}

export function readJsonFile<T>(file: string): T | undefined {
  try {
    return JSON.parse(readFileSync(file, "utf8")) as T;
  } catch (error) {
    // A power cut can leave such a file empty.
    if (error instanceof SyntaxError || !existsSync(file)) return undefined;
    throw new InputError(`cannot read ${file}: ${messageOf(error)}`);
  }
}

export function writeStatus(out: string, status: JobStatus): void {
  writeIfRoom(join(out, STATUS_FILE), status);
}

export function readStatus(out: string): JobStatus | undefined {
  return jobStatusSchema.safeParse(readJsonFile(join(out, STATUS_FILE))).data;
}

export function writeJob(out: string, job: WrittenJob): void {
  writeIfRoom(join(out, JOB_FILE), job);
}

export function readJob(out: string): WrittenJob | undefined {
  return readJsonFile(join(out, JOB_FILE));
}

export function markRunning(out: string, running: boolean): void {
  if (running) writeIfRoom(join(out, PID_FILE), process.pid);
  else rmSync(join(out, PID_FILE), { force: true });
}

export function runningProcess(out: string): number | undefined {
  return readJsonFile(join(out, PID_FILE));
}

export function isRunning(out: string): boolean {
  const written = [PID_FILE, STATUS_FILE].map(
    (name) => statSync(join(out, name), { throwIfNoEntry: false })?.mtimeMs ?? 0,
  );
  return isAlive(runningProcess(out) ?? 0) && Date.now() - Math.max(...written) < SILENT_MS;
}
