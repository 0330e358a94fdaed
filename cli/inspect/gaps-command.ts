import { gapLines } from "../../crawler-pod/gaps/gap-report.ts";
import type { Gap } from "../../crawler-pod/gaps/gap-summary.ts";
import { fromArchives } from "../gaps/complete-logs.ts";
import type { Job } from "../job/job.ts";
import { type GapsOptions, jobGaps } from "../job/job-gaps.ts";
import { type JobOptions, withJob } from "../job/open-job.ts";
import { count, jsonOf, print, printLines } from "../output/print.ts";
import { StatusLine } from "../output/status-line.ts";

const GROUPS_OF_A_CAUSE = 10;

export interface GapsFlags extends JobOptions {
  list?: boolean;
  all?: boolean;
}

function withProgress(job: Job, line: StatusLine): GapsOptions {
  return {
    onProgress: (lines) => line.show(`Read ${count(lines)} lines of the logs`),
    complete: fromArchives(job, { onDocuments: (read) => line.show(`Read ${count(read)} archived documents`) }),
  };
}

function listLine({ url, cause, role, status, via = "-", reason }: Gap): string {
  return [url, cause, role, status, via, reason].join(" ");
}

/** `trawl gaps` */
export function gaps(target: string, flags: GapsFlags): Promise<void> {
  return withJob(target, flags, async (job) => {
    const line = new StatusLine();
    const options = withProgress(job, line);
    if (flags.list) {
      const onGap = (gap: Gap): void => {
        line.clear();
        void printLines([flags.output === "json" ? jsonOf(gap) : listLine(gap)]);
      };
      process.stdout.setMaxListeners(0);
      const { notes } = await jobGaps(job, { ...options, onGap }).finally(() => line.clear());
      for (const note of notes) console.error(note);
      return;
    }
    const found = await jobGaps(job, options).finally(() => line.clear());
    await print(flags, found, () => gapLines(found, found.notes, flags.all ? Infinity : GROUPS_OF_A_CAUSE));
  });
}
