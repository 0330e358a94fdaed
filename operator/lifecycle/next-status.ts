import type { Ending, ShardReport } from "../../crds/control.ts";
import type { InputError } from "../../crds/input-error.ts";
import { hasEnded, type JobStatus, type Progress } from "../../crds/job-status.ts";
import { formatSize } from "../../crds/units.ts";
import { type Advance, advance, isReport, type Situation, sumCounters } from "./advance.ts";
import { conditionsFor, type Outlook } from "./conditions.ts";

const ENDINGS: Record<Ending, string> = {
  Exhausted: "Nothing is left to crawl",
  DocumentLimit: "The crawl has reached limits.documents",
  ByteLimit: "The crawl has reached limits.bytes",
  TimeLimit: "The crawl has reached limits.duration",
  StoppedByUser: "The crawl was stopped by spec.state",
};

/** Mistakes that another object mends by appearing, as when a job is applied before its profile. */
const AWAITED = ["ProfileNotFound", "SeedListNotFound", "EarlierJobLeaving"];

export interface Moment {
  generation: number;
  now: Date;
}

export interface PlanNotes {
  /** Seeds that were skipped. */
  warnings: string[];
  /** Why the spec's latest edit is not in use. */
  refused?: InputError;
}

function progressOf(reports: ShardReport[], running: boolean): Progress {
  const rate = (name: "documentsPerSecond" | "bytesPerSecond"): number =>
    running ? Math.round(10 * reports.reduce((sum, report) => sum + report[name], 0)) / 10 : 0;
  const counters = sumCounters(reports);
  return {
    ...counters,
    size: formatSize(counters.bytes),
    documentsPerSecond: rate("documentsPerSecond"),
    bytesPerSecond: Math.round(rate("bytesPerSecond")),
    rate: `${rate("documentsPerSecond")}/s`,
  };
}

function outlookOfMistake({ reason, message }: InputError, suffix = ""): Outlook {
  const kind = AWAITED.includes(reason) ? "reconciling" : "stalled";
  return { kind, reason, message: message.replaceAll("\n", "; ").slice(0, 4000) + suffix };
}

function outlookOf({ shards }: Situation, { phase, directive, settled }: Advance, refused?: InputError): Outlook {
  const { ending } = directive;
  if (ending && hasEnded(phase)) return { kind: "complete", reason: ending, message: ENDINGS[ending] };
  if (refused) return outlookOfMistake(refused, ". The crawl keeps its last good seeds and settings");
  const troubles = shards.filter((shard) => "reason" in shard);
  const trouble = troubles.find(({ reason }) => reason !== "Starting") ?? troubles[0];
  if (trouble) return { kind: "reconciling", ...trouble };
  if (!settled) {
    return directive.action === "Run"
      ? { kind: "reconciling", reason: "Starting", message: "The pods are taking on the seeds and settings" }
      : { kind: "reconciling", reason: phase, message: "The last fetches are finishing" };
  }
  if (phase === "Paused") return { kind: "ready", reason: "Paused", message: "Set spec.state to Running to go on" };
  const busy = shards.filter(isReport).filter((report) => report.counters.queued > 0);
  const waiting = busy.every((report) => report.waiting) ? busy[0]?.waiting : undefined;
  return { kind: "ready", reason: waiting ? "Waiting" : "Crawling", message: waiting ?? "The crawl is under way" };
}

function withOutlook(status: JobStatus, outlook: Outlook, { generation, now }: Moment): JobStatus {
  const time = now.toISOString().replace(/\.\d+/, "");
  return {
    ...status,
    observedGeneration: generation,
    startTime: status.startTime ?? (status.phase === "Running" || status.progress?.downloaded ? time : undefined),
    completionTime: status.completionTime ?? (hasEnded(status.phase) ? time : undefined),
    conditions: conditionsFor(outlook, status.conditions ?? [], generation, time),
  };
}

/** The status of a job that has a plan and has not ended. */
export function nextStatus(situation: Situation, notes: PlanNotes, moment: Moment): JobStatus {
  const { previous, shards } = situation;
  const step = advance(situation);
  const reports = shards.filter(isReport);
  const whole = reports.length === shards.length;
  const warnings = [...notes.warnings, ...reports.flatMap((report) => report.seedFailures).slice(0, 10)];
  const status: JobStatus = {
    ...previous,
    phase: step.phase,
    control: step.directive,
    readyPods: hasEnded(step.phase) ? "0/0" : `${reports.length}/${shards.length}`,
    // Totals without a shard would go backwards, so the last whole ones stand.
    progress: whole
      ? progressOf(reports, step.phase === "Running")
      : previous.progress && { ...previous.progress, documentsPerSecond: 0, bytesPerSecond: 0, rate: "0/s" },
    warnings: !whole && previous.warnings ? previous.warnings : warnings.length > 0 ? warnings : undefined,
  };
  return withOutlook(status, outlookOf(situation, step, notes.refused), moment);
}

/** The status of a job that cannot start, or that is stopped before it has. */
export function unstartedStatus(previous: JobStatus, mistake: InputError | "stopped", moment: Moment): JobStatus {
  if (mistake !== "stopped") {
    return withOutlook({ ...previous, phase: previous.phase ?? "Pending" }, outlookOfMistake(mistake), moment);
  }
  const outlook = {
    kind: "complete",
    reason: "StoppedByUser",
    message: "The job was stopped before it began",
  } as const;
  return withOutlook({ ...previous, phase: "Stopped" }, outlook, moment);
}

/** Edits do nothing to a job that has ended, but GitOps tools wait until they have been seen. */
export function endedStatus(previous: JobStatus, generation: number): JobStatus {
  const conditions = previous.conditions?.map((condition) => ({ ...condition, observedGeneration: generation }));
  return { ...previous, observedGeneration: generation, conditions };
}
