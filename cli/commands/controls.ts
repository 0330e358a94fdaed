import type { Command } from "commander";
import type { ControlOptions } from "../control/control-command.ts";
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

  onJob(program, "journal", "Print the notes on a job, or add one.")
    .argument("<job>", JOB)
    .argument("[note...]", "the note to add")
    .action(async (job: string, note: string[], options: JobOptions) =>
      (await import("../control/journal-command.ts")).journal(job, note, options),
    );
}
