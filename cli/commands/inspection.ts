import { type Command, Option } from "commander";
import type { BundleOptions } from "../export/bundle-command.ts";
import type { LogsOptions } from "../inspect/logs-command.ts";
import type { JobOptions } from "../job/open-job.ts";
import { JOB, onJob, wholeNumber } from "./flags.ts";

export function addInspection(program: Command): void {
  onJob(
    program,
    "status",
    "Show a job's progress, its pods, its busiest, stuck and parked hosts, and what holds it up.",
  )
    .argument("<job>", JOB)
    .action(async (job: string, options: JobOptions) =>
      (await import("../inspect/status-command.ts")).status(job, options),
    );

  onJob(program, "logs", "Print a log of all the job's pods, merged by time.")
    .argument("<job>", JOB)
    .argument(
      "[log]",
      "crawl, local-errors, runtime-errors, uri-errors, progress-statistics, recover, alerts, scope, embeds, render, revisions or imports",
      "crawl",
    )
    .option("--tail <count>", "only the last entries", wholeNumber(0, 100_000))
    .option("-f, --follow", "go on printing until the job ends, after the last 10 entries")
    .option("--since <time>", "from a time in UTC, such as 2026-01-31T12:00, or for a duration, such as 10m")
    .option("--from-line <number>", "from this entry on, counted from 1", wholeNumber(1))
    .option("--grep <regex>", "only entries in which it is found")
    .option("--limit <count>", "at most so many entries", wholeNumber(1))
    .addOption(
      new Option("--rotate", "print nothing, but give every log a suffix and begin it anew").conflicts([
        "tail",
        "follow",
        "since",
        "fromLine",
        "grep",
        "limit",
      ]),
    )
    .action(async (job: string, log: string, options: LogsOptions) =>
      (await import("../inspect/logs-command.ts")).logs(job, log, options),
    );

  onJob(program, "report", "Print a report on the whole job, as of now.")
    .argument(
      "<name>",
      "crawl, seeds, hosts, mimetype, responsecode, source, processors, frontier, fetches, gaps or manifest",
    )
    .argument("<job>", JOB)
    .action(async (name: string, job: string, options: JobOptions) =>
      (await import("../inspect/report-commands.ts")).report(name, job, options),
    );

  onJob(program, "hoppath", "Show the links that led to a URI, and from which seed.")
    .argument("<job>", JOB)
    .argument("<uri>", "the URI, or how it begins")
    .action(async (job: string, uri: string, options: JobOptions) =>
      (await import("../inspect/report-commands.ts")).hoppath(job, uri, options),
    );

  onJob(program, "bundle", "Pack a job's logs, reports and configurations, without its archives.")
    .argument("<job>", JOB)
    .option("-f, --file <file>", "the tar file to write, gzipped if its name ends in gz (default: <job>.tar.gz)")
    .option("--all", "with the recovery journal and the log of embeds")
    .action(async (job: string, options: BundleOptions) =>
      (await import("../export/bundle-command.ts")).bundle(job, options),
    );
}
