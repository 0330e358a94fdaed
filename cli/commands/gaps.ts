import { type Command, Option } from "commander";
import type { PatchFlags } from "../control/patch-command.ts";
import type { GapsFlags } from "../inspect/gaps-command.ts";
import { JOB, onJob, repeated, wholeNumber } from "./flags.ts";

export function addGaps(program: Command): void {
  onJob(program, "gaps", "Say what a replay would lack, by cause and host, and what would mend it.")
    .argument("<job>", JOB)
    .option("--all", "every host, and not only the ten of each cause that affect the most pages")
    .option("--list", "each URI on a line: its URL, cause, role, status, referrer and reason")
    .option("--replay", "first open archived pages in a browser, and add what they ask for in vain")
    .addOption(
      new Option("--pages <count>", "how many pages that opens, or all (default: 50)")
        .argParser((text) => (text === "all" ? Infinity : wholeNumber(1)(text)))
        .implies({ replay: true }),
    )
    .option("--browser <program>", "Chromium, Chrome or Edge for that (default: the first that is found)")
    .option("--secrets <file>", "YAML with the Secret of the bucket, for files that are only there")
    .option("--with <job>", "another job or folder that has originals of revisits; may be repeated", repeated)
    .action(async (job: string, flags: GapsFlags) => (await import("../inspect/gaps-command.ts")).gaps(job, flags));

  onJob(program, "patch", "Fetch a job's gaps, or some URLs, with their embeds, also after the job has ended.")
    .argument("<job>", JOB)
    .argument("[url...]", "what to fetch (default: the gaps). Exits with 1 if one is not archived well afterwards")
    .option("-f, --file <file>", "a list of further URLs, or - for the standard input")
    .option("--ignore-robots", "also what robots.txt forbids. It is written into the journal")
    .option("--ignore-scope", "also what the scope rules out. It is written into the journal")
    .option("--follow-links", "let a crawl that had nothing left go on from the patched pages' links")
    .option("--yaml <file...>", "for a folder: the job's YAML or its Secrets, if they have moved")
    .option("--no-wait", "return as soon as it is asked for")
    .action(async (job: string, urls: string[], flags: PatchFlags) =>
      (await import("../control/patch-command.ts")).patch(job, urls, flags),
    );
}
