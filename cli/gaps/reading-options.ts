import type { ArchiveOptions } from "../archive/job-archive.ts";
import type { Job } from "../job/job.ts";
import type { GapsOptions } from "../job/job-gaps.ts";
import { count } from "../output/print.ts";
import { fromArchives } from "./complete-logs.ts";

export interface Reading {
  access?: ArchiveOptions;
  signal?: AbortSignal;
  report: (text: string) => void;
}

/** For a search for gaps that tells how far it is, and reads the archives where the logs lack the embeds. */
export function readingOptions(job: Job, { access, signal, report }: Reading): GapsOptions {
  const onDocuments = (read: number): void => {
    signal?.throwIfAborted();
    report(`Read ${count(read)} archived documents`);
  };
  return {
    signal,
    onProgress: (lines) => report(`Read ${count(lines)} lines of the logs`),
    complete: fromArchives(job, { ...access, onDocuments }),
  };
}
