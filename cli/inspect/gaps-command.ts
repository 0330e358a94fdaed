import { gapLines, gapListLine } from "../../crawler-pod/gaps/gap-report.ts";
import type { Gap } from "../../crawler-pod/gaps/gap-summary.ts";
import type { ArchiveOptions } from "../archive/job-archive.ts";
import { readingOptions } from "../gaps/reading-options.ts";
import { checkByReplay, type ReplayCheck } from "../replay/check/check-by-replay.ts";
import type { Job } from "../job/job.ts";
import { jobGaps } from "../job/job-gaps.ts";
import { type JobOptions, withJobToRead } from "../job/open-job.ts";
import { jsonOf, print, printLines } from "../output/print.ts";
import { StatusLine } from "../output/status-line.ts";

const GROUPS_OF_A_CAUSE = 10;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

export interface GapsFlags extends JobOptions, ArchiveOptions {
  list?: boolean;
  all?: boolean;
  replay?: boolean;
  pages?: number;
  browser?: string;
}

/** An interrupt closes the browser, and keeps what has been found. */
function check(job: Job, flags: GapsFlags, line: StatusLine): Promise<ReplayCheck> {
  const interrupted = new AbortController();
  const interrupt = (): void => interrupted.abort(new Error("interrupted. What had been found is kept"));
  for (const signal of SIGNALS) process.once(signal, interrupt);
  return checkByReplay(job, { ...flags, signal: interrupted.signal, report: (text) => line.show(text) }).finally(() => {
    line.clear();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  });
}

/** `trawl gaps` */
export function gaps(target: string, flags: GapsFlags): Promise<void> {
  return withJobToRead(target, flags, async (job) => {
    const line = new StatusLine();
    const { opened, lacking, notes: ofCheck = [] } = flags.replay ? await check(job, flags, line) : {};
    const options = { ...readingOptions(job, { access: flags, report: (text) => line.show(text) }), lacking };
    if (flags.list) {
      const onGap = (gap: Gap): void => {
        line.clear();
        void printLines([flags.output === "json" ? jsonOf(gap) : gapListLine(gap)]);
      };
      process.stdout.setMaxListeners(0);
      const { notes } = await jobGaps(job, { ...options, onGap }).finally(() => line.clear());
      for (const note of [...ofCheck, ...notes]) console.error(note);
      return;
    }
    const found = await jobGaps(job, options).finally(() => line.clear());
    const notes = [...ofCheck, ...found.notes];
    await print(flags, { ...found, notes, opened }, () =>
      gapLines(found, notes, flags.all ? Infinity : GROUPS_OF_A_CAUSE),
    );
  });
}
