import { type Command, Option } from "commander";
import type { ControlOptions } from "../control/control-command.ts";
import type { ExcludeOptions } from "../control/exclude-command.ts";
import type { JobOptions } from "../job/open-job.ts";
import { JOB, onJob } from "./flags.ts";

export function addControls(program: Command): void {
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
      (await import("../control/control-command.ts")).control(
        action,
        job,
        command.args[1],
        command.opts<ControlOptions>(),
      ),
    );
  }

  onJob(program, "exclude", "Show what a pattern matches, add a lasting Reject rule for it, and drop what is queued.")
    .argument("<job>", JOB)
    .argument("[pattern]", "a part of a URI such as /calendar/, a URL, or a regular expression")
    .option("-y, --yes", "do not ask first (without a terminal it never asks)")
    .addOption(new Option("--dry-run", "only show what would go").conflicts(["list", "remove"]))
    .addOption(new Option("--list", "print the job's exclusions").conflicts("remove"))
    .option("--remove", "remove the exclusion of this pattern")
    .option("--timeout <duration>", "how long to wait for the shards to have the rule", "10m")
    .action(async (job: string, pattern: string | undefined, options: ExcludeOptions) =>
      (await import("../control/exclude-command.ts")).exclude(job, pattern, options),
    );

  onJob(program, "journal", "Print the notes on a job, or add one.")
    .argument("<job>", JOB)
    .argument("[note...]", "the note to add")
    .action(async (job: string, note: string[], options: JobOptions) =>
      (await import("../control/journal-command.ts")).journal(job, note, options),
    );
}
