import { counted, gapsHeadline } from "../../crawler-pod/gaps/gap-report.ts";
import type { JobStatus } from "../../crds/job-status.ts";
import { ListReader } from "../../crds/list-reader.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { parseSeedLine } from "../../crds/values/seeds.ts";
import { awaitPatch, isAfterEnd, type PatchOutcome, patchOutcome } from "../gaps/patch-outcome.ts";
import { readingOptions } from "../gaps/reading-options.ts";
import { type PatchWish, type RequestedPatch, requestPatch } from "../gaps/request-patch.ts";
import type { Job } from "../job/job.ts";
import { type JobGaps, jobGaps } from "../job/job-gaps.ts";
import { type JobOptions, withJob } from "../job/open-job.ts";
import { resumeDetached } from "../local/detached-run.ts";
import { sourceOfFolder } from "../local/job-source.ts";
import { resumeCrawl } from "../local/local-run.ts";
import { readInputFile } from "../manifests/read-manifests.ts";
import { count, print } from "../output/print.ts";
import { StatusLine } from "../output/status-line.ts";

const LISTED_FAILURES = 10;

export interface PatchFlags extends JobOptions, Omit<PatchWish, "urls"> {
  /** A list of further URLs. */
  file?: string;
  /** The YAML of a crawl in a folder, where the folder no longer leads to it. */
  yaml?: string[];
  wait: boolean;
}

type Standing = Awaited<ReturnType<typeof awaitPatch>> | "asked";

async function listedUrls(file: string | undefined): Promise<string[]> {
  if (file === undefined) return [];
  const place = file === "-" ? "the standard input" : file;
  const lists = new ListReader();
  const lines = lists.readFile(await readInputFile(file), parseSeedLine, place);
  const urls = lines.filter(({ kind }) => kind === "seed").map(({ target }) => target);
  const others = urls.length < lines.length ? [`${place}: + and - lines belong among the seeds`] : [];
  const faults = [
    ...lists.warnings,
    ...others,
    ...(urls.length === 0 && lists.warnings.length === 0 ? [`${place}: holds no URL`] : []),
  ];
  if (faults.length > 0) throw new InputError(faults.join("\n"));
  return urls;
}

/** In a folder whose crawl has ended, this process does what the operator would. */
async function carryOut(job: Job, id: string, flags: PatchFlags, line: StatusLine): Promise<Standing> {
  const { status: before, hasController, spec } = await job.read();
  if (job.folder && !hasController && isAfterEnd(before) && spec.state !== "Paused") {
    if (!flags.wait) return resumeDetached(job.folder, flags.yaml).then(() => "asked");
    if (!(await resumeCrawl(job.folder, flags.yaml)).ended)
      throw new Error(`interrupted. Nothing is lost: \`trawl run ${job.folder}\` finishes the patch`);
  }
  if (!flags.wait) return "asked";
  const onStatus = ({ phase, progress }: JobStatus): void => {
    const downloaded = (progress?.downloaded ?? 0) - (before.progress?.downloaded ?? 0);
    line.show(`Patching: ${job.name} is ${phase}, and has downloaded ${count(downloaded)} more`);
  };
  const standing = await awaitPatch(job, id, { onStatus }).finally(() => line.clear());
  const hasJustEnded = standing === "notRunning" && hasController && isAfterEnd((await job.read()).status);
  return hasJustEnded ? carryOut(job, id, flags, line) : standing;
}

function waitingMessage({ name, folder }: Job, standing: Exclude<Standing, "done">): string {
  const messages = {
    asked: `${name} is asked for the patch`,
    paused: `${name} is paused. It fetches the patch when it is resumed`,
    notRunning: `The crawl in ${folder} has been interrupted. \`trawl run ${folder}\` goes on with it, the patch first`,
  };
  return messages[standing];
}

function* outcomeLines(
  target: string,
  { archived }: RequestedPatch,
  outcome: PatchOutcome,
  left: JobGaps,
): Generator<string> {
  const { fetched, failed, failures, unmet } = outcome;
  yield `Patched: ${count(fetched)} archived, ${count(failed)} failed.`;
  for (const { url, cause, reason, mend } of failures.slice(0, LISTED_FAILURES))
    yield `  ${url}: ${cause === "error" ? reason : `${cause}: ${reason}. Mend with: ${mend}`}`;
  if (failed > LISTED_FAILURES) yield `  And ${count(failed - LISTED_FAILURES)} more`;
  for (const url of unmet.filter((one) => !failures.some((failure) => failure.url === one)).slice(0, LISTED_FAILURES))
    yield `  ${url}: was not fetched`;
  if (archived.length > 0) yield `Archived well already: ${counted(archived.length, "URL")}.`;
  yield left.uris === 0 ? "No gaps are left." : `Left: ${gapsHeadline(left)}. \`trawl gaps ${target}\` lists them.`;
  const unlisted = left.groups.filter(
    ({ cause, mend }) => cause !== "error" && !failures.some((one) => one.mend === mend),
  );
  for (const [mend, groups] of Map.groupBy(unlisted, (group) => group.mend)
    .entries()
    .take(LISTED_FAILURES)) {
    const uris = groups.reduce((sum, group) => sum + group.uris, 0);
    yield `  ${groups[0]?.cause}: ${counted(uris, "URI")}. Mend with: ${mend}`;
  }
}

/** `trawl patch` */
export async function patch(target: string, urls: string[], flags: PatchFlags): Promise<void> {
  const wish = { ...flags, urls: [...urls, ...(await listedUrls(flags.file))] };
  return withJob(target, flags, async (job) => {
    const line = new StatusLine();
    const options = readingOptions(job, { report: (text) => line.show(text) });
    // A run that cannot start must leave no patch behind.
    if (job.folder && !(await job.read()).hasController) await sourceOfFolder(job.folder, flags.yaml ?? [], {});
    const requested = await requestPatch(job, wish, options).finally(() => line.clear());
    const { id, archived } = requested;
    if (id === undefined) {
      const message = `Nothing to patch: ${archived.length > 0 ? "that is archived well, with its embeds" : `${job.name} has no gaps`}.`;
      return print(flags, { message, fetched: 0, failed: 0, archived }, () => [message]);
    }
    const standing = await carryOut(job, id, flags, line);
    if (standing !== "done") {
      const message = waitingMessage(job, standing);
      return print(flags, { message, id }, () => [message]);
    }
    const outcome = await patchOutcome(job, requested);
    const left = await jobGaps(job, options).finally(() => line.clear());
    const data = { id, ...outcome, archived, gapsLeft: left.uris };
    await print(flags, data, () => outcomeLines(target, requested, outcome, left));
    if (outcome.unmet.length > 0)
      throw new Error(`not archived well: ${count(outcome.unmet.length)} of the URLs given`);
  });
}
