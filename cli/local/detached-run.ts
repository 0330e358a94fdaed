import { spawn } from "node:child_process";
import { closeSync, fstatSync, mkdirSync, openSync, readFileSync, statSync } from "node:fs";
import { extname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { isRunning, readJob, readStatus, runningProcess, STATUS_FILE } from "../folder/run-folder.ts";
import { type RunFlags, sourceOfFiles, sourceOfFolder } from "./job-source.ts";
import { planInFolder } from "./job-watch.ts";

const ENTRY_POINT = fileURLToPath(new URL(`../trawl${extname(import.meta.url)}`, import.meta.url));
/** What a detached run prints. */
export const RUN_LOG = "run.log";
/** A run that is still starting after this, as with a long list to download, says so in its status. */
const START_MS = 60_000;

export interface DetachedRun {
  folder: string;
  pid: number;
}

function argumentsOf({ replicas, nats, contact, from, source }: RunFlags): string[] {
  const flags = Object.entries({ replicas, nats, contact, from, source });
  return flags.flatMap(([name, value]) => (value === undefined ? [] : `--${name}=${value}`));
}

function openLog(folder: string): number {
  try {
    mkdirSync(folder, { recursive: true });
    return openSync(join(folder, RUN_LOG), "a");
  } catch (error) {
    throw new InputError(`cannot write to ${folder}: ${messageOf(error)}`);
  }
}

async function launch(folder: string, args: string[]): Promise<DetachedRun> {
  if (isRunning(folder)) throw new InputError(`${folder}: another crawl is running in this folder`);
  const writtenAt = (): number | undefined => statSync(join(folder, STATUS_FILE), { throwIfNoEntry: false })?.mtimeMs;
  const before = writtenAt();
  const log = openLog(folder);
  const logStart = fstatSync(log).size;
  const child = spawn(process.execPath, [...process.execArgv, ENTRY_POINT, "run", ...args], {
    detached: true,
    stdio: ["ignore", log, log],
  });
  closeSync(log);
  child.unref();
  let failure: Error | undefined;
  child.on("error", (error) => (failure = error));

  for (const deadline = Date.now() + START_MS; Date.now() < deadline; await sleep(50)) {
    if (failure) throw failure;
    if ((child.exitCode ?? child.signalCode) !== null) {
      const printed = readFileSync(join(folder, RUN_LOG)).subarray(logStart).toString();
      const message = Array.from(printed.matchAll(/^trawl: (.*)/gm), ([, line]) => line).join("\n");
      if (message) throw child.exitCode === 2 ? new InputError(message) : new Error(message);
      // A short crawl may be over already.
      if (child.signalCode === null && writtenAt() !== before) break;
      throw new Error(
        `the run ended with ${child.signalCode ?? child.exitCode} as it started: ${printed.slice(-2000)}`,
      );
    }
    const ready = readStatus(folder)?.conditions?.find(({ type }) => type === "Ready");
    if (runningProcess(folder) === child.pid && writtenAt() !== before && ready?.status === "True") break;
  }
  return { folder, pid: child.pid ?? 0 };
}

/** As `resumeCrawl`, in a process that outlives this one. Resolves once it crawls, or throws why it cannot. */
export async function resumeDetached(folder: string, files: string[] = [], flags: RunFlags = {}): Promise<DetachedRun> {
  await planInFolder((await sourceOfFolder(folder, files, flags)).first, folder);
  return launch(folder, [...argumentsOf(flags), "--", folder, ...files]);
}

/** The same for a new crawl of a job's files, or of URLs. The files are followed, and so should stay where they are. */
export async function startDetached(inputs: string[], out: string, flags: RunFlags = {}): Promise<DetachedRun> {
  if (readJob(out) && readStatus(out)) throw new InputError(`${out}: holds a crawl already`, "AlreadyExists");
  // Here, so that a mistake leaves no folder behind.
  await planInFolder((await sourceOfFiles(inputs, flags)).first, out);
  return launch(out, [`--out=${out}`, ...argumentsOf(flags), "--", ...inputs]);
}
