import { existsSync } from "node:fs";
import { cp, readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { gapLines, GAPS_FILE } from "../../crawler-pod/gaps/gap-report.ts";
import type { About } from "../../crawler-pod/reports/crawl-report.ts";
import { sumLoads } from "../../crawler-pod/reports/load.ts";
import type { ReportSource, Rows, Summary } from "../../crawler-pod/reports/report-source.ts";
import { type Report, REPORTS } from "../../crawler-pod/reports/reports.ts";
import { writeReport, writeReports } from "../../crawler-pod/reports/write-reports.ts";
import { addBreakdown } from "../../crawler-pod/stats/breakdown.ts";
import { emptyTotals } from "../../crawler-pod/stats/shard-stats.ts";
import { LOG_FILES, REPORT_FOLDER } from "../../crawler-pod/storage/layout.ts";
import { addCounters, type ShardFile } from "../../crds/control.ts";
import { hasEnded, type JobStatus, wasAbandoned } from "../../crds/job-status.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { shardFolder } from "../folder/run-folder.ts";
import { incompleteMessage, isIncomplete } from "./incomplete-copy.ts";
import { activeShards, allShards, type Job } from "./job.ts";
import { jobGaps } from "./job-gaps.ts";
import { begunStatus, lacksState } from "./job-status.ts";
import { filesOf } from "./shard-files.ts";

export const MANIFEST_FILE = "crawl-manifest.txt";
/** By the reports' names, without the manifest. */
export const REPORT_FILES = {
  ...Object.fromEntries(Object.entries(REPORTS).map(([name, { file }]) => [name, file])),
  gaps: GAPS_FILE,
};
export const REPORT_NAMES = [...Object.keys(REPORT_FILES), "manifest"];

export interface LogOrConfig {
  shard: number;
  file: ShardFile;
  /** Log, report or configuration. */
  kind: "L" | "R" | "C";
  /** Whether a standard bundle has it. */
  bundled: boolean;
}

export function sumSummaries(summaries: Summary[]): Summary {
  const totals = emptyTotals();
  for (const { totals: one } of summaries) {
    totals.counters = addCounters(totals.counters, one.counters);
    totals.crawlingMs = Math.max(totals.crawlingMs, one.crawlingMs);
    addBreakdown(totals.breakdown, one.breakdown);
  }
  const loads = summaries.flatMap(({ load }) => load ?? []);
  return { totals, load: loads.length > 0 ? sumLoads(loads) : undefined };
}

export function jobReportSource({ shards }: Job, status: JobStatus): ReportSource {
  const active = activeShards(status);
  let summary: Promise<Summary> | undefined;
  return {
    summary: () =>
      (summary ??= Promise.all(active.map((shard) => shards.get<Summary>(shard, "summary"))).then(sumSummaries)),
    async *rows<K extends keyof Rows>(kind: K): AsyncGenerator<Rows[K][]> {
      for (const shard of active) yield* shards.pages<Rows[K]>(shard, "rows", { kind });
    },
  };
}

export function aboutOf({ name }: Job, { phase, control }: JobStatus): About {
  return { name, phase, ending: hasEnded(phase) ? control?.ending : undefined };
}

/** The shards' logs and configurations. Their reports are left out, since the job's add them up. */
export async function logsAndConfigsOf(job: Job, status: JobStatus): Promise<LogOrConfig[]> {
  const lists = await Promise.all(allShards(status).map((shard) => filesOf(job, shard, true)));
  return lists.flatMap((files, shard) =>
    files
      .filter(({ path }) => /^(logs|config)\//.test(path))
      .map((file): LogOrConfig => ({
        shard,
        file,
        kind: file.path.startsWith("logs/") ? "L" : "C",
        bundled: ![LOG_FILES.recovery, LOG_FILES.embeds].some((log) => file.path.startsWith(log)),
      })),
  );
}

/** With whole paths if the files are in a folder here, and else with those that `trawl cp` would give them. */
export function manifestOf(logsAndConfigs: LogOrConfig[], folder?: string): Report {
  const entries = [
    ...logsAndConfigs.map(({ kind, bundled, shard, file }) => ({ kind, bundled, path: `shard-${shard}/${file.path}` })),
    ...Object.values(REPORT_FILES).map((file) => ({ kind: "R", bundled: true, path: `${REPORT_FOLDER}/${file}` })),
  ].map((entry) => (folder ? { ...entry, path: resolve(folder, entry.path) } : entry));
  return {
    data: entries,
    lines: () => entries.map(({ kind, bundled, path }) => `${kind}${bundled ? "+" : "-"} ${path}`),
  };
}

async function gapsReport(job: Job): Promise<Report> {
  const gaps = await jobGaps(job);
  return { data: gaps, lines: () => gapLines(gaps, gaps.notes) };
}

export async function jobReport(job: Job, name: string): Promise<Report> {
  const kind = Object.hasOwn(REPORTS, name) ? REPORTS[name] : undefined;
  if (!REPORT_NAMES.includes(name))
    throw new InputError(`there is no report named ${name}; there are ${REPORT_NAMES.join(", ")}`);
  if (job.folder && isIncomplete(job.folder))
    throw new InputError(`there are no reports, since ${incompleteMessage(job.folder)}`, "NotFound");
  const status = await begunStatus(job);
  if (name === "gaps") return gapsReport(job);
  if (!kind) return manifestOf(await logsAndConfigsOf(job, status), job.folder);
  try {
    return await kind.make(jobReportSource(job, status), aboutOf(job, status));
  } catch (error) {
    if (!job.folder || !lacksState(error)) throw error;
    // A copy has no state to ask, but the reports as they were when it was made.
    const lines = (await readFile(join(job.folder, REPORT_FOLDER, kind.file), "utf8")).split("\n").slice(0, -1);
    return { data: { lines }, lines: () => lines };
  }
}

/** Writes the whole job's reports and manifest into a folder that has its shards' files. */
export async function writeJobReports(job: Job, folder: string): Promise<void> {
  const status = await begunStatus(job);
  // The one shard of a job that has ended has made them already, which for a million hosts takes a minute.
  const own = join(shardFolder(folder, 0), REPORT_FOLDER);
  const isMade = allShards(status).length === 1 && hasEnded(status.phase) && !wasAbandoned(status) && existsSync(own);
  if (isMade) await cp(own, join(folder, REPORT_FOLDER), { recursive: true });
  else await writeReports(folder, jobReportSource(job, status), aboutOf(job, status));
  if (!isMade || !existsSync(join(own, GAPS_FILE)))
    await writeReport(folder, GAPS_FILE, (await gapsReport(job)).lines());
  await writeReport(folder, MANIFEST_FILE, manifestOf(await logsAndConfigsOf(job, status), folder).lines());
}
