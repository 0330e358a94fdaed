import { existsSync } from "node:fs";
import { constants } from "node:os";
import { basename, resolve } from "node:path";
import { counted } from "../../crawler-pod/gaps/gap-report.ts";
import { InputError, printable } from "../../crds/values/input-error.ts";
import { formatSize } from "../../crds/values/units.ts";
import type { BucketAccess } from "../archive/archive-files.ts";
import { incompleteMessage, isIncomplete } from "../job/incomplete-copy.ts";
import type { Job } from "../job/job.ts";
import { type ClusterOptions, withFolderToRead, withJob } from "../job/open-job.ts";
import { count } from "../output/print.ts";
import { StatusLine } from "../output/status-line.ts";
import { exportJobs, type ExportResult } from "./export-jobs.ts";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface ExportOptions extends ClusterOptions, BucketAccess {
  wacz?: boolean;
  bagit?: boolean;
  out?: string;
}

/** Unlike elsewhere, any folder of that name comes before a job in the cluster. */
function withSource<T>(source: string, options: ClusterOptions, use: (job: Job) => Promise<T>): Promise<T> {
  if (!existsSync(source)) return withJob(source, options, use);
  if (isIncomplete(source)) throw new InputError(incompleteMessage(source));
  return withFolderToRead(source, use);
}

function withSources<T>(sources: string[], options: ClusterOptions, use: (jobs: Job[]) => Promise<T>): Promise<T> {
  const [first, ...others] = sources;
  if (first === undefined) return use([]);
  return withSource(first, options, (job) => withSources(others, options, (jobs) => use([job, ...jobs])));
}

function summaryOf({ target, files, bytes, pages, converted }: ExportResult): string {
  const size = formatSize(bytes);
  if (pages === undefined) return `Wrote ${target}: a bag of ${count(files)} files, ${size}`;
  const fromArcs = converted ? `; ${converted} converted from ARC` : "";
  return `Wrote ${target}: ${counted(files, "WARC file")}, ${size}, ${counted(pages, "page")}${fromArcs}`;
}

/** `trawl export` */
export async function exportCrawls(sources: string[], { wacz, bagit, out, ...options }: ExportOptions): Promise<void> {
  if (!wacz && !bagit) throw new InputError("give the format: --wacz to replay it, or --bagit to preserve it");
  const format = wacz ? "wacz" : "bagit";
  const title = basename(resolve(sources.at(-1) ?? ""));
  const target = out ?? `${title}${wacz ? ".wacz" : "-bag"}`;
  const status = new StatusLine();
  const stopping = new AbortController();
  // Once, so that a second Ctrl-C ends it without the cleaning up.
  const stop = (signal: NodeJS.Signals): void => stopping.abort(signal);
  const onProgress = (text: string, share = 0): void => status.show(`${Math.floor(100 * share)}% ${text}`);
  try {
    const result = await withSources(sources, options, (jobs) => {
      for (const signal of STOP_SIGNALS) process.once(signal, stop);
      return exportJobs(jobs, { ...options, format, target, title, signal: stopping.signal, onProgress });
    }).finally(() => status.clear());
    for (const warning of result.warnings) console.error(`warning: ${printable(warning, 2000)}`);
    console.log(summaryOf(result));
  } catch (error) {
    if (!stopping.signal.aborted) throw error;
    console.error(`Stopped. ${target} was not written`);
    process.exit(128 + constants.signals[stopping.signal.reason as NodeJS.Signals]);
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
