import type { Command } from "commander";
import type { JobOptions } from "../job/open-job.ts";
import { JOB, onJob, wholeNumber } from "./flags.ts";

export function addFrontier(program: Command): void {
  const frontier = program
    .command("frontier")
    .description("List, delete and add queued URIs, abort a fetch, and probe or give up a parked host.");
  const load = (): Promise<typeof import("../control/frontier-commands.ts")> =>
    import("../control/frontier-commands.ts");
  onJob(frontier, "list", "Print queued URIs with their hop paths and referrers, and when revisits are due.")
    .argument("<job>", JOB)
    .argument("[regex]", "what the whole URI must match", ".*")
    .option("--limit <count>", "at most so many", wholeNumber(1))
    .action(async (job: string, regex: string, options: JobOptions) => (await load()).list(job, regex, options));
  onJob(
    frontier,
    "delete",
    "Take URIs out of the queues and end their revisits. They are logged with -6000, and not queued again.",
  )
    .argument("<job>", JOB)
    .argument("<regex>", "what the whole URI must match")
    .action(async (job: string, regex: string, options: JobOptions) => (await load()).remove(job, regex, options));
  onJob(frontier, "add", "Queue URIs, whatever the scope says of them, now or after an edit.")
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
