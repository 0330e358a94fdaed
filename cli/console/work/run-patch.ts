import type { JobStatus } from "../../../crds/job-status.ts";
import { ListReader } from "../../../crds/list-reader.ts";
import { MAX_PATCH_URLS } from "../../../crds/patch.ts";
import { InputError } from "../../../crds/values/input-error.ts";
import { parseSeedLine } from "../../../crds/values/seeds.ts";
import { awaitPatch, isAfterEnd, type PatchOutcome, patchOutcome } from "../../gaps/patch-outcome.ts";
import { type PatchWish, requestPatch } from "../../gaps/request-patch.ts";
import type { Job } from "../../job/job.ts";
import type { GapsOptions } from "../../job/job-gaps.ts";
import { resumeDetached } from "../../local/detached-run.ts";
import { sourceOfFolder } from "../../local/job-source.ts";
import { count } from "../../output/print.ts";
import type { TaskContext } from "./task.ts";

/** Under the limit of one patch, to leave room for the embeds that it adds. */
const BATCH_BYTES = 400_000;
const SHOWN_FAILURES = 100;

type Standing = Awaited<ReturnType<typeof awaitPatch>>;

export interface PatchResult extends PatchOutcome {
  /** Unless it is done, the patch waits for the job to go on. */
  standing: Standing;
  /** How many of the URLs given were archived well already. */
  archived: number;
}

/** A pasted list, read like one of seeds. Throws an InputError with a line for each mistake. */
export function typedUrls(text: string): string[] {
  const lists = new ListReader();
  const lines = lists.readFile(Buffer.from(text), parseSeedLine, "the list");
  const urls = lines.filter(({ kind }) => kind === "seed").map(({ target }) => target);
  const faults = lists.warnings.map((warning) => warning.replace("skipped ", ""));
  if (urls.length < lines.length) faults.push("the list: + and - lines belong among the seeds");
  if (urls.length === 0 && faults.length === 0) faults.push("the list: holds no URL");
  if (faults.length > 0) throw new InputError(faults.join("\n"));
  return urls;
}

/** No URLs make one batch, which stands for all the gaps. */
export function* batchesOf(urls: string[]): Generator<string[]> {
  let batch: string[] = [];
  let bytes = 0;
  for (const url of urls) {
    if (batch.length === MAX_PATCH_URLS || bytes + url.length > BATCH_BYTES) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    batch.push(url);
    bytes += url.length + 4;
  }
  yield batch;
}

/** In a folder whose crawl has ended, a run is started for the patch. It outlives the console, as a pod would. */
async function carryOut(job: Job, id: string, context: TaskContext): Promise<Standing> {
  const { status: before, hasController, spec } = await job.read();
  context.report("Starting the crawler");
  if (job.folder && !hasController && isAfterEnd(before) && spec.state !== "Paused") await resumeDetached(job.folder);
  const onStatus = ({ phase = "Pending", progress }: JobStatus): void => {
    const downloaded = (progress?.downloaded ?? 0) - (before.progress?.downloaded ?? 0);
    context.report(`The job is ${phase}, and has downloaded ${count(downloaded)} more`);
  };
  const standing = await awaitPatch(job, id, { signal: context.signal, onStatus });
  const hasJustEnded = standing === "notRunning" && hasController && isAfterEnd((await job.read()).status);
  return hasJustEnded ? carryOut(job, id, context) : standing;
}

/** More URLs than one patch takes are fetched by several in a row. */
export async function runPatch(
  job: Job,
  wish: PatchWish,
  options: GapsOptions,
  context: TaskContext,
): Promise<PatchResult> {
  // A run that cannot start must leave no patch behind.
  if (job.folder && !(await job.read()).hasController) await sourceOfFolder(job.folder);
  const result: PatchResult = { standing: "done", archived: 0, fetched: 0, failed: 0, failures: [], unmet: [] };
  for (const urls of batchesOf(wish.urls)) {
    context.signal.throwIfAborted();
    const requested = await requestPatch(job, { ...wish, urls }, options);
    result.archived += requested.archived.length;
    if (requested.id === undefined) continue;
    result.standing = await carryOut(job, requested.id, context);
    if (result.standing !== "done") break;
    context.report("Reading what it has done");
    const { fetched, failed, failures, unmet } = await patchOutcome(job, requested);
    const unexplained = unmet.filter((url) => !failures.some((failure) => failure.url === url));
    result.fetched += fetched;
    result.failed += failed;
    result.failures = [...result.failures, ...failures].slice(0, SHOWN_FAILURES);
    result.unmet = [...result.unmet, ...unexplained].slice(0, SHOWN_FAILURES);
  }
  return result;
}
