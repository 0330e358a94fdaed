import { gapLines, gapListLine } from "../../crawler-pod/gaps/gap-report.ts";
import type { Gap } from "../../crawler-pod/gaps/gap-summary.ts";
import { readingOptions } from "../gaps/reading-options.ts";
import { jobGaps } from "../job/job-gaps.ts";
import { type JobOptions, withJobToRead } from "../job/open-job.ts";
import { jsonOf, print, printLines } from "../output/print.ts";
import { StatusLine } from "../output/status-line.ts";

const GROUPS_OF_A_CAUSE = 10;

export interface GapsFlags extends JobOptions {
  list?: boolean;
  all?: boolean;
}

/** `trawl gaps` */
export function gaps(target: string, flags: GapsFlags): Promise<void> {
  return withJobToRead(target, flags, async (job) => {
    const line = new StatusLine();
    const options = readingOptions(job, { report: (text) => line.show(text) });
    if (flags.list) {
      const onGap = (gap: Gap): void => {
        line.clear();
        void printLines([flags.output === "json" ? jsonOf(gap) : gapListLine(gap)]);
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
