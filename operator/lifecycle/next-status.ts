import { type Directive, isPatchOnly, isReport, type ShardReport, type Trouble } from "../../crds/control.ts";
import { atRest, hasEnded, type JobStatus, type Progress, sizesOf, wasCutShort } from "../../crds/job-status.ts";
import { boundedAccounts, type ListAccount } from "../../crds/list-account.ts";
import { mergeTraps, trapWarning } from "../../crds/trap-reports.ts";
import type { InputError } from "../../crds/values/input-error.ts";
import { type Advance, advance, wholeReports } from "./advance.ts";
import { usableCheckpoints } from "./checkpointing.ts";
import { conditionsFor, type Degradation, type Readiness } from "./conditions.ts";
import { degradationOf, parkedOf } from "./degraded.ts";
import { readinessAtEnd } from "./ending.ts";
import { type Situation, sumCounters } from "./situation.ts";
import { estimateTimeLeft, withTimeLeft } from "./time-left.ts";

/** Mistakes that another object mends by appearing, as when a job is applied before its profile. */
const AWAITED = [
  "ProfileNotFound",
  "BaseNotFound",
  "ConfigMapNotFound",
  "EarlierJobLeaving",
  "Queued",
  "VolumesNotFound",
];

const MAX_WARNINGS = 100;
const PATCHED = "It has been patched since: its gaps tell what is missing now";

/** Mistakes that only a shard can see. */
export const SHARD_MISTAKES = [
  "PluginFailed",
  "SecretUnusable",
  "PathUnusable",
  "InvalidSpec",
  "NetworkNotAllowed",
  "NoSeeds",
];

export interface Moment {
  generation: number;
  now: Date;
}

export interface PlanNotes {
  /** Seeds that were skipped, and what is wrong with the claims. */
  warnings: string[];
  /** The lists that were read for the plan. */
  lists?: ListAccount[];
  /** Why the spec's latest edit is not in use. */
  refused?: InputError;
}

function progressOf({ limits, previous }: Situation, reports: ShardReport[], running: boolean): Progress {
  const rate = (name: "documentsPerSecond" | "bytesPerSecond"): number =>
    running ? Math.round(10 * reports.reduce((sum, report) => sum + report[name], 0)) / 10 : 0;
  const counters = sumCounters(reports);
  const rendered = reports.reduce((sum, { results }) => sum + (results?.rendered ?? 0), 0);
  const figures = {
    ...counters,
    inTransit: Math.max(
      0,
      reports.flatMap(({ sent, received }) => [...sent, ...received.map((count) => -count)]).reduce((a, b) => a + b, 0),
    ),
    ...(rendered > 0 && { rendered }),
    ...sizesOf(counters),
    documentsPerSecond: rate("documentsPerSecond"),
    bytesPerSecond: Math.round(rate("bytesPerSecond")),
    rate: `${rate("documentsPerSecond")}/s`,
  };
  return withTimeLeft(figures, running ? estimateTimeLeft(reports, limits) : undefined, previous.progress);
}

function uploadsOf(reports: ShardReport[]): JobStatus["uploads"] {
  const all = reports.flatMap(({ uploads }) => uploads ?? []);
  const sum = (name: "pending" | "files" | "bytes"): number => all.reduce((total, one) => total + one[name], 0);
  return all[0] && { location: all[0].location, pending: sum("pending"), files: sum("files"), bytes: sum("bytes") };
}

/** Every shard reads the same lists, so one speaks for all. Until one has read them, the last figures stand. */
function listsOf({ shards, previous }: Situation, { lists: ofPlan = [] }: PlanNotes): JobStatus["lists"] {
  const report = shards.filter(isReport).find(({ epoch }) => epoch >= 0);
  const ofShards = report
    ? boundedAccounts(report.lists ?? [])
    : (previous.lists ?? []).filter(({ name }) => !ofPlan.some((list) => list.name === name));
  const lists = [...ofPlan, ...ofShards];
  return lists.length > 0 ? lists : undefined;
}

function readinessOfMistake({ reason, message }: InputError, suffix = ""): Readiness {
  const kind = AWAITED.includes(reason) ? "reconciling" : "stalled";
  return { kind, reason, message: message.replaceAll("\n", "; ").slice(0, 4000) + suffix };
}

/** What keeps the first `count` shards from their work, the gravest first. */
function troublesOf({ shards }: Situation, count: number): Trouble[] {
  const troubles = Array.from({ length: count }, (_, index) => {
    const shard = shards[index] ?? { reason: "Starting", message: `Shard ${index} is starting` };
    if (!isReport(shard)) return shard;
    return shard.fault && { ...shard.fault, message: `Shard ${index}: ${shard.fault.message}` };
  }).filter((trouble) => trouble !== undefined);
  return troubles.toSorted((a, b) => Number(a.reason === "Starting") - Number(b.reason === "Starting"));
}

/** What the shards are busy with, if they are not yet doing what the spec says. */
function underWay({ shards }: Situation, { phase, directive, pods, settled }: Advance): Trouble | undefined {
  if (directive?.action === "Restore")
    return { reason: "Restoring", message: "The shards are taking on the restored state" };
  if (phase === "Resizing") return { reason: phase, message: "Partitions are changing hands" };
  const pending = uploadsOf(shards.filter(isReport))?.pending;
  if (phase === "Stopping" && pending)
    return { reason: "Uploading", message: `${pending} files are still to be uploaded` };
  if (phase === "Pausing" || phase === "Stopping") return { reason: phase, message: "The last fetches are finishing" };
  // A directive that only orders a checkpoint or notes a volume leaves the job as ready as it was.
  const inStep = shards
    .slice(0, pods)
    .filter(isReport)
    .every((report) => {
      return (
        report.epoch >= 0 &&
        report.directive?.action === directive?.action &&
        report.directive?.revision === directive?.revision
      );
    });
  return settled || inStep
    ? undefined
    : { reason: "Starting", message: "The shards are taking on the seeds and settings" };
}

function absenceOf({ shards }: Situation, absent: number[]): string {
  const answer = shards[absent[0] ?? 0];
  const trouble = isReport(answer) ? answer.fault : answer;
  const who = absent.length === 1 ? `shard ${absent[0]}` : `shards ${absent.join(", ")}`;
  return `It did not wait for ${who}, whose files are still on the volumes and whose failures are not counted. ${trouble?.message ?? ""}`.trim();
}

/** The reports of the shards that a stop did wait for. */
function reportsBesides({ shards }: Situation, { shards: count, absent }: Directive): ShardReport[] {
  return shards.filter((_, index) => index < count && !absent?.includes(index)).filter(isReport);
}

function readinessOf(situation: Situation, step: Advance, refused?: InputError): Readiness {
  const { phase, directive, obstacle } = step;
  if (hasEnded(phase)) {
    const reports = directive?.absent ? reportsBesides(situation, directive) : wholeReports(situation, directive);
    const end = readinessAtEnd(directive?.ending ?? "StoppedByUser", phase === "Failed", reports);
    const absence = directive?.absent && absenceOf(situation, directive.absent);
    return { ...end, message: [end.message, directive?.patch && PATCHED, absence].filter(Boolean).join(". ") };
  }
  if (obstacle) return obstacle;
  // A mistake in the spec is not what holds a stop up.
  const [holder] = step.stopHeld ? troublesOf(situation, step.pods) : [];
  if (holder && holder.reason !== "Starting") return { kind: "reconciling", ...holder };
  if (refused)
    return readinessOfMistake(refused, directive ? ". The crawl keeps its last good seeds and settings" : "");
  const pending = troublesOf(situation, step.pods)[0] ?? underWay(situation, step);
  if (pending) return { kind: SHARD_MISTAKES.includes(pending.reason) ? "stalled" : "reconciling", ...pending };
  if (phase === "Paused")
    return { kind: "ready", reason: "Paused", message: "`trawl resume`, or spec.state: Running, lets it go on" };
  const busy = situation.shards
    .filter(isReport)
    .filter((report) => report.counters.queued + report.counters.scheduled > 0);
  const waiting = busy.every((report) => report.waiting) ? busy[0]?.waiting : undefined;
  if (waiting) return { kind: "ready", reason: "Waiting", message: waiting };
  if (directive && isPatchOnly(directive))
    return { kind: "ready", reason: "Patching", message: "The crawl has ended, and only spec.patch is fetched" };
  return { kind: "ready", reason: "Crawling", message: "The crawl is under way" };
}

function hasCrawled(status: JobStatus): boolean {
  return status.phase === "Running" || Boolean(status.progress?.discovered) || wasCutShort(status);
}

function withReadiness(
  status: JobStatus,
  readiness: Readiness,
  { generation, now }: Moment,
  degradation?: Degradation,
): JobStatus {
  const time = now.toISOString().replace(/\.\d+/, "");
  return {
    ...status,
    observedGeneration: generation,
    startTime: status.startTime ?? (hasCrawled(status) ? time : undefined),
    completionTime: hasEnded(status.phase) ? (status.completionTime ?? time) : undefined,
    conditions: conditionsFor(readiness, status.conditions ?? [], generation, time, degradation),
  };
}

/** The status of a job that has a plan and has not ended, and how many shards it needs. */
export function nextStatus(
  situation: Situation,
  notes: PlanNotes,
  generation: number,
): { status: JobStatus; pods: number } {
  const { previous, shards, now } = situation;
  const step = advance(situation);
  const { phase, directive, pods } = step;
  const reports = wholeReports(situation, directive);
  const first = (name: "alerts" | "seedFailures"): string[] =>
    [...new Set(reports?.flatMap((report) => report[name]))].slice(0, 10);
  const traps = reports ? mergeTraps(reports.flatMap(({ results }) => results?.traps ?? [])) : (previous.traps ?? []);
  const ofShards = reports
    ? [...first("alerts"), ...first("seedFailures"), ...traps.map(trapWarning)]
    : (previous.warnings ?? []);
  const warnings = [...new Set([...notes.warnings, ...ofShards])].slice(0, MAX_WARNINGS);
  const checkpoints = directive && reports?.[0] ? usableCheckpoints(directive, reports[0]) : previous.checkpoints;
  const status: JobStatus = {
    ...previous,
    phase,
    control: directive,
    replicas: directive?.shards,
    readyPods: hasEnded(phase) ? "0/0" : `${shards.slice(0, pods).filter(isReport).length}/${pods}`,
    // Totals without a shard would go backwards, so the last whole ones stand.
    progress: reports
      ? progressOf(situation, reports, directive?.action === "Run")
      : previous.progress && atRest(previous.progress),
    lists: listsOf(situation, notes),
    warnings: warnings.length > 0 ? warnings : undefined,
    traps: traps.length > 0 ? traps : undefined,
    stopHeld: step.stopHeld,
    parked: hasEnded(phase) ? undefined : reports ? parkedOf(reports) : previous.parked,
    uploads: reports ? uploadsOf(reports) : previous.uploads,
    checkpoints: checkpoints?.length ? checkpoints : undefined,
  };
  const readiness = readinessOf(situation, step, notes.refused);
  const degradation = directive?.action === "Run" ? degradationOf(shards.filter(isReport)) : undefined;
  return { status: withReadiness(status, readiness, { generation, now }, degradation), pods };
}

/** The status of a job that cannot start, or that is stopped before it has. */
export function unstartedStatus(previous: JobStatus, mistake: InputError | "stopped", moment: Moment): JobStatus {
  if (mistake !== "stopped") {
    return withReadiness({ ...previous, phase: previous.phase ?? "Pending" }, readinessOfMistake(mistake), moment);
  }
  const readiness = {
    kind: "complete",
    reason: "StoppedByUser",
    message: "The job was stopped before it began",
  } as const;
  return withReadiness({ ...previous, phase: "Stopped" }, readiness, moment);
}

/** Edits do nothing to a job that has ended, but GitOps tools wait until they have been seen. */
export function endedStatus(previous: JobStatus, generation: number): JobStatus {
  const conditions = previous.conditions?.map((condition) => ({ ...condition, observedGeneration: generation }));
  return { ...previous, observedGeneration: generation, conditions };
}
