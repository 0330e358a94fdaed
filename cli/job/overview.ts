import { depthsOf, type Load } from "../../crawler-pod/reports/load.ts";
import type { Summary } from "../../crawler-pod/reports/report-source.ts";
import type { Breakdown } from "../../crawler-pod/stats/breakdown.ts";
import { type Counters, countersAddUp, isReport, type ShardAnswer } from "../../crds/control.ts";
import { atRest, hasEnded, headlineOf, type JobStatus, sizesOf } from "../../crds/job-status.ts";
import { messageOf } from "../../crds/values/input-error.ts";
import { incompleteMessage } from "./incomplete-copy.ts";
import { activeShards, type Job, type JobState } from "./job.ts";
import { sumSummaries } from "./job-reports.ts";

const LISTED_FETCHES = 10;

export interface PodView {
  name: string;
  /** What it is doing, or what keeps it from that. */
  state: string;
  downloaded?: number;
  queued?: number;
  documentsPerSecond?: number;
  fetching?: number;
  memoryBytes?: number;
}

export interface JobSummary {
  name: string;
  description?: string;
  phase: string;
  /** Why the job is as it is. */
  message: string;
  /** The job is not doing what its spec says, or is held up. */
  troubled: boolean;
  status: JobStatus;
}

/** A job at a glance. */
export interface Overview extends JobSummary {
  pods: PodView[];
  /** The rest is unset unless a shard has answered. Time spent crawling, without pauses. */
  crawlingMs?: number;
  breakdown?: Breakdown;
  depths?: ReturnType<typeof depthsOf>;
  /** With the oldest of its fetches only. */
  load?: Load & { fetching: number };
}

export function summaryOf({ name, spec: { description }, status, hasController, incomplete }: JobState): JobSummary {
  const ready = status.conditions?.find(({ type }) => type === "Ready");
  if (incomplete || (!hasController && !hasEnded(status.phase))) {
    const progress = status.progress && atRest(status.progress);
    const message = incomplete
      ? incompleteMessage("this folder")
      : "No crawl is running in this folder. `trawl run` goes on where one has left off";
    return { name, description, phase: "Interrupted", message, troubled: true, status: { ...status, progress } };
  }
  const message = headlineOf(status)?.message ?? "The operator has not seen the job yet";
  return {
    name,
    description,
    phase: status.phase ?? "Pending",
    message,
    troubled: ready?.status !== "True" || ready.reason === "Waiting" || headlineOf(status) !== ready,
    status,
  };
}

function stateOf(answer: ShardAnswer): string {
  if (!isReport(answer)) return answer.message;
  const doing = {
    Run: "crawling",
    Pause: "paused",
    Drain: "resizing",
    Move: "resizing",
    Restore: "restoring",
    Stop: "stopping",
  };
  return answer.fault?.message ?? answer.waiting ?? (answer.directive ? doing[answer.directive.action] : "starting");
}

async function podOf(
  { shards }: Job,
  shard: number,
): Promise<{ pod: PodView; answer: ShardAnswer; summary?: Summary }> {
  const name = shards.nameOf(shard).replace(/^pod /, "");
  const [answer, summary] = await Promise.all([
    shards
      .peek<ShardAnswer>(shard, "report")
      .catch((error: unknown) => ({ reason: "", message: `does not answer: ${messageOf(error)}` })),
    shards.peek<Summary>(shard, "summary").catch(() => undefined),
  ]);
  const pod = {
    name,
    state: stateOf(answer),
    downloaded: summary?.totals.counters.downloaded,
    queued: summary?.totals.counters.queued,
    documentsPerSecond: isReport(answer) ? answer.documentsPerSecond : undefined,
    fetching: summary?.load?.fetches.length,
    memoryBytes: summary?.load?.memoryBytes,
  };
  return { pod, answer, summary };
}

/** Puts the pods' counters in place of the stored ones, which lag and would disagree with the pods' rows. */
function withCounters(status: JobStatus, counters: Counters, answers: ShardAnswer[]): JobStatus {
  const { progress, control } = status;
  if (!progress || !control || !countersAddUp(control, answers)) return status;
  return { ...status, progress: { ...progress, ...counters, ...sizesOf(counters) } };
}

/** It waits for no pod. Those of a job that has ended are only woken if `wake` says so. */
export async function overviewOf(job: Job, state: JobState, wake = false): Promise<Overview> {
  const asked = job.folder !== undefined || wake || !hasEnded(state.status.phase);
  const shards = await Promise.all((asked ? activeShards(state.status) : []).map((shard) => podOf(job, shard)));
  const answers = shards.map(({ answer }) => answer);
  const summaries = shards.flatMap(({ summary }) => summary ?? []);
  const live = state.hasController && !hasEnded(state.status.phase);
  const overview = { ...summaryOf(state), pods: live ? shards.map(({ pod }) => pod) : [] };
  if (summaries.length === 0) return overview;
  const { totals, load } = sumSummaries(summaries);
  // The sum of only some shards would be taken for the job's.
  const allAnswered = summaries.length === shards.length;
  return {
    ...overview,
    status: live && allAnswered ? withCounters(overview.status, totals.counters, answers) : overview.status,
    crawlingMs: totals.crawlingMs,
    breakdown: allAnswered ? totals.breakdown : undefined,
    depths: load && depthsOf(load, totals.counters.queued),
    load: load && { ...load, fetching: load.fetches.length, fetches: load.fetches.slice(0, LISTED_FETCHES) },
  };
}
