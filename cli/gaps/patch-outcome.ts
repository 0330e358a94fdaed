import { setTimeout as sleep } from "node:timers/promises";
import { type Diagnosis, diagnose, roleOf, standingOf } from "../../crawler-pod/gaps/gap.ts";
import { parseCrawlLine } from "../../crawler-pod/gaps/logged-gaps.ts";
import { redirectLoops } from "../../crawler-pod/gaps/redirect-loops.ts";
import { isPatchOnly } from "../../crds/control.ts";
import { hasEnded, headlineOf, type JobStatus } from "../../crds/job-status.ts";
import { PATCH_REFUSED, patchId } from "../../crds/patch.ts";
import { InputError } from "../../crds/values/input-error.ts";
import type { Job, JobState } from "../job/job.ts";
import { readJobLogs, REMEMBERED } from "../job/job-gaps.ts";
import { archivedWell } from "./logged-urls.ts";
import type { RequestedPatch } from "./request-patch.ts";

const POLL_MS = 250;
const LISTED_FAILURES = 1000;

export interface PatchOutcome {
  /** URIs that are archived well now. */
  fetched: number;
  failed: number;
  /** The first of those, the URLs that were given before the others. */
  failures: (Diagnosis & { url: string })[];
  /** URLs that were given and are still not archived well. */
  unmet: string[];
}

/** Whether the job had ended, so that in a folder a run has to be started for the patch. */
export function isAfterEnd({ control }: JobStatus): boolean {
  return control !== undefined && (control.action === "Stop" || isPatchOnly(control));
}

/** Where a patch stands. Throws if it will not be carried out. */
export function patchStanding({ name, spec, status, current }: JobState, id: string): "done" | "paused" | "underWay" {
  const { control, phase, warnings } = status;
  if (control?.patch?.id === id && control.patch.done) {
    const goesOn = control.patch.after === "Exhausted" && spec.patch?.followLinks && spec.state !== "Paused";
    return !hasEnded(phase) && (control.action === "Stop" || goesOn) ? "underWay" : "done";
  }
  if (!spec.patch || patchId(spec.patch) !== id)
    throw new Error(`an edit of ${name} has taken the patch out of its spec`);
  if (!current) return "underWay";
  const refusal = hasEnded(phase) && warnings?.find((warning) => warning.startsWith(PATCH_REFUSED));
  if (refusal) throw new InputError(refusal);
  const stalled =
    !hasEnded(phase) && status.conditions?.find(({ type, status }) => type === "Stalled" && status === "True");
  if (stalled) throw new Error(`the patch is asked for, but ${name} is stalled: ${headlineOf(status)?.message}`);
  return spec.state === "Paused" ? "paused" : "underWay";
}

/** For a job that an operator or a run drives. Says whether the patch is done, or waits for the job to be resumed. */
export async function awaitPatch(
  job: Job,
  id: string,
  { signal, onStatus }: { signal?: AbortSignal; onStatus?: (status: JobStatus) => void } = {},
): Promise<"done" | "paused" | "notRunning"> {
  for (; ; await sleep(POLL_MS, undefined, { signal })) {
    const state = await job.read();
    const standing = patchStanding(state, id);
    if (standing !== "underWay") return standing;
    if (!state.hasController) return "notRunning";
    onStatus?.(state.status);
  }
}

/** What a patch has done, from its lines in crawl.log. */
export async function patchOutcome(job: Job, { id, named }: RequestedPatch): Promise<PatchOutcome> {
  const read = readJobLogs(job);
  const given = new Set(named);
  const { uris: loops } = await redirectLoops(read, REMEMBERED);
  const outcome: PatchOutcome = { fetched: 0, failed: 0, failures: [], unmet: [] };
  for await (const page of read("crawl", `[ ,]patch:${id}(,|$)`)) {
    for (const logged of page.map(parseCrawlLine).filter((one) => roleOf(one))) {
      const line = loops.get(logged.url) ?? logged;
      const diagnosis = diagnose(line);
      if (!diagnosis) outcome.fetched++;
      else if (given.has(line.url) || standingOf(line) === "gap") {
        outcome.failed++;
        const failure = structuredClone({ url: line.url, ...diagnosis });
        if (given.has(line.url)) outcome.failures.unshift(failure);
        else if (outcome.failures.length < LISTED_FAILURES) outcome.failures.push(failure);
      }
    }
  }
  const well = await archivedWell(named, read, loops);
  return { ...outcome, unmet: named.filter((url) => !well.has(url)) };
}
