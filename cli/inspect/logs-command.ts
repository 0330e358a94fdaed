import { parseProgressLine, PROGRESS_HEADER } from "../../crawler-pod/logs/progress-line.ts";
import { parseRenderLine } from "../../crawler-pod/logs/render-log.ts";
import { sendCommand } from "../job/job-frontier.ts";
import { JobLog, LOGS, type LogSearch } from "../job/job-log.ts";
import { logTime } from "../job/log-time.ts";
import { type JobOptions, withJob } from "../job/open-job.ts";
import { jsonOf, print, printLines } from "../output/print.ts";

const FOLLOWED_TAIL = 10;

export interface LogsOptions extends JobOptions, LogSearch {
  rotate?: boolean;
}

function fieldsOf(file: string, entry: string): object {
  if (file === LOGS["progress-statistics"]) return parseProgressLine(entry);
  if (file === LOGS.recover || file === LOGS.embeds) return { text: entry };
  if (file === LOGS.render) return { time: entry.slice(0, 24), ...parseRenderLine(entry) };
  const [first = "", ...cause] = entry.split("\n ");
  if (file !== LOGS.crawl && file !== LOGS["local-errors"]) return { time: first.slice(0, 24), text: entry.slice(25) };
  const [time, status, size, url, hops, via, type, slot, fetch, digest, source, notes] = first
    .split(/ +/)
    .map((field) => (field === "-" ? undefined : field));
  return {
    time,
    status: Number(status),
    size: size && Number(size),
    url,
    hops,
    via,
    type,
    slot,
    fetch,
    digest,
    source,
    annotations: notes?.split(","),
    cause: cause[0],
  };
}

/** `trawl logs` */
export function logs(target: string, name: string, options: LogsOptions): Promise<void> {
  const since = options.since && logTime(options.since);
  const tail = options.tail ?? (options.follow && !since && !options.fromLine ? FOLLOWED_TAIL : undefined);
  return withJob(target, options, async (job) => {
    if (options.rotate) {
      const { done } = await sendCommand(job, { action: "rotate", time: Date.now() });
      return print(options, { rotated: done }, () => [`Rotated ${done} log files`]);
    }
    const log = new JobLog(job, name);
    const json = options.output === "json";
    if (log.file === LOGS["progress-statistics"] && !json) await printLines([PROGRESS_HEADER]);
    for await (const page of log.search({ ...options, since, tail }))
      await printLines(json ? page.map((entry) => jsonOf(fieldsOf(log.file, entry))) : page);
  });
}
