import { hopPath } from "../job/hop-path.ts";
import { jobReport } from "../job/job-reports.ts";
import { type JobOptions, withJob } from "../job/open-job.ts";
import { print, table } from "../output/print.ts";

/** `trawl report` */
export function report(name: string, target: string, options: JobOptions): Promise<void> {
  return withJob(target, options, async (job) => {
    const { data, lines } = await jobReport(job, name);
    await print(options, data, lines);
  });
}

/** `trawl hoppath` */
export function hoppath(target: string, url: string, options: JobOptions): Promise<void> {
  return withJob(target, options, async (job) => {
    const { seed, path } = await hopPath(job, url);
    await print(options, { seed, path }, () => [
      ...table(path.map(({ time = "queued", status = "-", hop = "-", url }) => [time, String(status), hop, url])),
      seed ? `The seed is ${seed}` : `The seed is not known: the logs do not reach back past ${path[0]?.via}`,
    ]);
  });
}
