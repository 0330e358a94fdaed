import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileLockRelease, tryFileLock } from "@harperfast/rocksdb-js";
import { isOutOfSpace } from "../../crawler-pod/storage/disk-watch.ts";
import { isReport, type ShardAnswer, VOLUME_FULL } from "../../crds/control.ts";
import { sourceJobOf } from "../../crds/crawl-job.ts";
import { hasEnded, type JobStatus } from "../../crds/job-status.ts";
import type { Settings } from "../../crds/settings.ts";
import { InputError, messageOf, printable } from "../../crds/values/input-error.ts";
import { nextStatus, SHARD_MISTAKES } from "../../operator/lifecycle/next-status.ts";
import { recordJob, withOverrides } from "../folder/overrides.ts";
import { markRunning, readJob, readStatus, writeStatus } from "../folder/run-folder.ts";
import { hasState } from "../folder/stored-plan.ts";
import { writeJobReports } from "../job/job-reports.ts";
import { withFolderJob } from "../job/open-job.ts";
import { type JobSource, type RunFlags, sourceOfFolder } from "./job-source.ts";
import { type CurrentJob, JobWatch } from "./job-watch.ts";
import { LocalBrowser } from "./local-browser.ts";
import type { MetricsAddress, MetricsServer } from "./local-metrics.ts";
import { LocalShards } from "./local-shards.ts";
import { ProgressDisplay } from "./progress-display.ts";

const POLL_MS = 100;
const STATUS_FILE_MS = 1000;
const SIGNALS = ["SIGINT", "SIGTERM"];
/** What a run waits out. Any other trouble of a shard needs a person, who is right here to be told. */
const TRANSIENT = ["Starting", "Crashed", "FolderInUse", VOLUME_FULL];
const FATAL = [
  "VolumeLost",
  "VolumesOutOfStep",
  "SourceUnavailable",
  "CheckpointNotFound",
  "SourceNotFound",
  "SourceUnusable",
  ...SHARD_MISTAKES,
];

/** How a run has come to its end. */
export interface RunResult {
  folder: string;
  status: JobStatus;
  /** False if a signal has interrupted it. */
  ended: boolean;
  /** It had ended before this run, which has fetched nothing. */
  hadEnded: boolean;
  /** Time spent crawling, in all runs. */
  crawlingMs: number;
  output: Settings["output"];
}

function lockFolder(out: string): number {
  let token: number;
  try {
    mkdirSync(out, { recursive: true });
    token = tryFileLock(join(out, ".lock"));
  } catch (error) {
    throw new InputError(`cannot write to ${out}: ${messageOf(error)}`);
  }
  if (!token) throw new InputError(`${out}: another crawl is running in this folder`);
  return token;
}

function throwIfFatal(answers: ShardAnswer[], { conditions }: JobStatus): void {
  const trouble =
    answers.flatMap((answer) => (isReport(answer) ? [] : answer)).find(({ reason }) => !TRANSIENT.includes(reason)) ??
    conditions?.find(({ reason }) => FATAL.includes(reason));
  if (!trouble) return;
  throw trouble.reason === "ShardFailed" ? new Error(trouble.message) : new InputError(trouble.message);
}

/** Does the operator's work for shards on this machine, with the same lifecycle. */
class LocalRun {
  status: JobStatus = {};
  private readonly watch: JobWatch;
  private readonly out: string;
  private readonly display = new ProgressDisplay(process.stderr);
  /** That of an earlier run. The rest of the status is rebuilt from the shards. */
  private readonly startTime: string | undefined;
  private ordered: CurrentJob;
  private recorded: CurrentJob | undefined;
  private writtenAt = 0;

  constructor(watch: JobWatch) {
    this.watch = watch;
    this.ordered = watch.job;
    this.out = watch.out;
    this.startTime = readStatus(watch.out)?.startTime;
  }

  /** Gives the shards' last reports. */
  async drive(interrupted: AbortSignal): Promise<ShardAnswer[]> {
    const { out, watch } = this;
    const { plan, spec, nats } = watch.job;
    // Every shard of an earlier run is asked what it last did, in case it was shard 0 that lost its folder.
    const earlier = readdirSync(out).map((name) => Number(/^shard-(\d+)$/.exec(name)?.[1] ?? -1) + 1);
    const shards = new LocalShards({ out, job: plan.name, nats, replicas: spec.replicas });
    const browser = new LocalBrowser();
    let answers: ShardAnswer[];
    try {
      await shards.scale(Math.max(1, ...earlier));
      while (!hasEnded(this.status.phase) && !interrupted.aborted) {
        await watch.refresh();
        await browser.provide(watch.job.plan);
        await this.record();
        const reports = shards.reports();
        const pods = this.advance(reports);
        // A mistake in an edit is shown, and can be mended by the next.
        throwIfFatal(reports, watch.edited ? {} : this.status);
        this.display.show(this.status);
        await shards.scale(this.status.control ? pods : Math.max(pods, reports.length));
        const { control: directive } = this.status;
        if (directive)
          shards.obey(
            { directive, ...this.planFor(directive.revision), browsers: browser.access },
            this.sourceFolder(directive.restore?.job),
          );
        await sleep(POLL_MS);
      }
    } finally {
      answers = await shards.close();
      await browser.close();
      this.display.clear();
    }
    return answers;
  }

  /** Gives the number of shards that are needed. */
  advance(shards: ShardAnswer[]): number {
    const { refused, generation } = this.watch;
    const job = { ...this.watch.job, spec: withOverrides(this.out, this.watch.job.spec) };
    const sourceFolder = this.sourceFolder(sourceJobOf(job.spec));
    const source = sourceFolder === undefined ? undefined : readStatus(sourceFolder);
    const previous = this.status;
    const { status, pods } = nextStatus(
      { ...job, previous, shards, source, now: new Date() },
      { ...job, refused },
      generation,
    );
    this.status = status;
    const news =
      status.phase !== previous.phase ||
      generation !== previous.observedGeneration ||
      status.control?.epoch !== previous.control?.epoch;
    if (status.control && (news || Date.now() - this.writtenAt > STATUS_FILE_MS)) {
      writeStatus(this.out, { ...status, startTime: this.startTime ?? status.startTime });
      this.writtenAt = Date.now();
    }
    return pods;
  }

  private async record(): Promise<void> {
    const { out, watch } = this;
    if (watch.job === this.recorded) return;
    this.recorded = watch.job;
    // The shards are about to refuse the folder of another job, which must stay as it is.
    if ((readJob(out)?.name ?? watch.job.plan.name) !== watch.job.plan.name && hasState(out)) return;
    await recordJob(out, watch.record).catch((error: unknown) => {
      if (!isOutOfSpace(error)) throw error;
      this.recorded = undefined;
    });
  }

  /** A directive to stop keeps its revision, whatever the files say by now. */
  private planFor(revision: string): Pick<CurrentJob, "plan" | "secrets"> {
    if (this.watch.job.revision === revision) this.ordered = this.watch.job;
    return { plan: this.ordered.plan, secrets: this.ordered.secrets };
  }

  private sourceFolder(job: string | undefined): string | undefined {
    return job && (this.watch.source.flags.source ?? join(this.out, "..", job));
  }
}

/** The archives are whole by now, so a report that cannot be written does not fail the run. */
function writeLastReports(out: string): Promise<void> {
  return withFolderJob(out, (job) => writeJobReports(job, out)).catch((error: unknown) =>
    console.error(`warning: cannot write the job's reports: ${printable(messageOf(error))}`),
  );
}

/** A restore starts a new generation, and may well end with the counts that it had before. */
function hadAlreadyEnded(before: JobStatus | undefined, now: JobStatus): boolean {
  return (
    hasEnded(before?.phase) &&
    before?.control?.generation === now.control?.generation &&
    before?.progress?.downloaded === now.progress?.downloaded
  );
}

/** Crawls in this process until the end or a signal, and shows the progress on the standard error. */
export async function runCrawl(source: JobSource, out: string, metricsAt?: MetricsAddress): Promise<RunResult> {
  const watch = await JobWatch.open(source, out);
  const lock = lockFolder(out);
  if (source.notice) console.error(printable(source.notice, 2000));
  const before = readStatus(out);
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  // Only once: a second Ctrl-C kills, which loses nothing either.
  for (const signal of SIGNALS) process.once(signal, interrupt);

  const local = new LocalRun(watch);
  let metrics: MetricsServer | undefined;
  try {
    const job = { name: watch.job.plan.name, folder: out, status: (): JobStatus => local.status };
    metrics = metricsAt && (await (await import("./local-metrics.ts")).serveMetrics(metricsAt, job));
    if (metrics) console.error(`Metrics are at ${metrics.url}`);
    markRunning(out, true);
    const answers = await local.drive(interruption.signal);
    const ended = hasEnded(local.status.phase);
    if (!ended) local.advance(answers);
    else if (local.status.control) await writeLastReports(out);
    const { status } = local;
    const crawlingMs = Math.max(0, ...answers.filter(isReport).map((report) => report.crawlingMs));
    const hadEnded = ended && hadAlreadyEnded(before, status);
    return { folder: out, status, ended, hadEnded, crawlingMs, output: watch.job.output };
  } finally {
    metrics?.close();
    markRunning(out, false);
    fileLockRelease(lock);
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

/** Goes on with the crawl in a folder. `files` are its YAML or its Secrets, for when the folder does not lead to them. */
export async function resumeCrawl(folder: string, files: string[] = [], flags: RunFlags = {}): Promise<RunResult> {
  return runCrawl(await sourceOfFolder(folder, files, flags), folder);
}
