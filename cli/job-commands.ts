import { type Command, InvalidArgumentError, Option } from "commander";
import type { ControlOptions } from "./control/control-command.ts";
import type { BundleOptions } from "./export/bundle-command.ts";
import type { LogsOptions } from "./inspect/logs-command.ts";
import type { JobOptions } from "./job/open-job.ts";

const JOB = "a CrawlJob's name, or a crawl's folder";

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `It must be a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ""}.`,
    );
  };
}

export function withClusterFlags(command: Command): Command {
  return command
    .option("-n, --namespace <name>", "the namespace (default: the context's)")
    .option("--context <name>", "the kubeconfig context to use");
}

export function outputFlag(): Option {
  return new Option("-o, --output <format>", "the form of the answer").choices(["text", "json"]);
}

function onJob(parent: Command, name: string, description: string): Command {
  return withClusterFlags(parent.command(name).description(description)).addOption(outputFlag());
}

function addInspection(program: Command): void {
  onJob(
    program,
    "status",
    "Show a job's progress, its pods, its busiest, stuck and parked hosts, and what holds it up.",
  )
    .argument("<job>", JOB)
    .action(async (job: string, options: JobOptions) =>
      (await import("./inspect/status-command.ts")).status(job, options),
    );

  onJob(program, "logs", "Print a log of all the job's pods, merged by time.")
    .argument("<job>", JOB)
    .argument(
      "[log]",
      "crawl, local-errors, runtime-errors, uri-errors, progress-statistics, recover, alerts, scope, revisions or imports",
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
      (await import("./inspect/logs-command.ts")).logs(job, log, options),
    );

  onJob(program, "report", "Print a report on the whole job, as of now.")
    .argument(
      "<name>",
      "crawl, seeds, hosts, mimetype, responsecode, source, processors, frontier, fetches or manifest",
    )
    .argument("<job>", JOB)
    .action(async (name: string, job: string, options: JobOptions) =>
      (await import("./inspect/report-commands.ts")).report(name, job, options),
    );

  onJob(program, "hoppath", "Show the links that led to a URI, and from which seed.")
    .argument("<job>", JOB)
    .argument("<uri>", "the URI, or how it begins")
    .action(async (job: string, uri: string, options: JobOptions) =>
      (await import("./inspect/report-commands.ts")).hoppath(job, uri, options),
    );

  onJob(program, "bundle", "Pack a job's logs, reports and configurations, without its archives.")
    .argument("<job>", JOB)
    .option("-f, --file <file>", "the tar file to write, gzipped if its name ends in gz (default: <job>.tar.gz)")
    .option("--all", "with the recovery journal")
    .action(async (job: string, options: BundleOptions) =>
      (await import("./export/bundle-command.ts")).bundle(job, options),
    );
}

function addControls(program: Command): void {
  const controls = [
    ["pause", "Pause a job."],
    ["resume", "Let a paused job go on."],
    ["stop", "End a job. Only a restore starts it again."],
    ["checkpoint", "Take a checkpoint.", "its name (default: the time)"],
    ["restore", "Bring a job back to a checkpoint. Later files are set aside.", "the checkpoint (default: the newest)"],
  ] as const;
  for (const [action, description, named] of controls) {
    const command = onJob(program, action, description)
      .argument("<job>", JOB)
      .option("--no-wait", "return as soon as it is asked for")
      .option("--timeout <duration>", "how long to wait for it", "10m");
    if (named) command.argument("[name]", named);
    command.action(async (job: string) =>
      (await import("./control/control-command.ts")).control(
        action,
        job,
        command.args[1],
        command.opts<ControlOptions>(),
      ),
    );
  }

  onJob(program, "journal", "Print the notes on a job, or add one.")
    .argument("<job>", JOB)
    .argument("[note...]", "the note to add")
    .action(async (job: string, note: string[], options: JobOptions) =>
      (await import("./control/journal-command.ts")).journal(job, note, options),
    );
}

function addFrontier(program: Command): void {
  const frontier = program
    .command("frontier")
    .description("List, delete and add queued URIs, abort a fetch, and probe or give up a parked host.");
  const load = (): Promise<typeof import("./control/frontier-commands.ts")> => import("./control/frontier-commands.ts");
  onJob(frontier, "list", "Print queued URIs, with their hop paths and referrers.")
    .argument("<job>", JOB)
    .argument("[regex]", "what the whole URI must match", ".*")
    .option("--limit <count>", "at most so many", wholeNumber(1))
    .action(async (job: string, regex: string, options: JobOptions) => (await load()).list(job, regex, options));
  onJob(frontier, "delete", "Take URIs out of the queues. They are logged with -6000, and not queued again.")
    .argument("<job>", JOB)
    .argument("<regex>", "what the whole URI must match")
    .action(async (job: string, regex: string, options: JobOptions) => (await load()).remove(job, regex, options));
  onJob(frontier, "add", "Queue URIs, whatever the scope says of them.")
    .argument("<job>", JOB)
    .argument("<file>", "a file with a URI on each line, or - for the standard input")
    .option("--again", "also those that have been fetched already")
    .action(async (job: string, file: string, options: JobOptions) => (await load()).add(job, file, options));
  onJob(frontier, "abort", "Give up a fetch that is under way. It is logged with -7000.")
    .argument("<job>", JOB)
    .argument("<uri>", "as `trawl report fetches` has it")
    .action(async (job: string, uri: string, options: JobOptions) => (await load()).abort(job, uri, options));
  onJob(frontier, "probe", "Try a parked or stuck host again now.")
    .argument("<job>", JOB)
    .argument("<host>", "as `trawl status` has it")
    .action(async (job: string, host: string, options: JobOptions) => (await load()).probe(job, host, options));
  onJob(frontier, "give-up", "Stop waiting for a parked or stuck host. Its URIs are logged with -8.")
    .argument("<job>", JOB)
    .argument("<host>", "as `trawl status` has it")
    .action(async (job: string, host: string, options: JobOptions) => (await load()).giveUp(job, host, options));
}

/** The commands that look at a job or steer it, in a cluster or in a folder. */
export function addJobCommands(program: Command): void {
  addInspection(program.commandsGroup("Look at a job:"));
  addControls(program.commandsGroup("Steer a job:"));
  addFrontier(program);
}
