import type { Command } from "commander";
import type { VerifyFlags } from "../inspect/verify-command.ts";
import { JOB, onJob } from "./flags.ts";

export function addVerify(program: Command, onExitCode: (code: number) => void): void {
  onJob(program, "verify", "Read every record, and check digests, indexes, logs and checksums. Exits with 1 on damage.")
    .argument("<job>", JOB)
    .option(
      "--with <job>",
      "another job or folder that has originals of revisits; may be repeated",
      (name: string, names: string[] = []) => [...names, name],
    )
    .option("--secrets <file>", "YAML with the Secret of the bucket, for files that are only there")
    .action(async (job: string, flags: VerifyFlags) =>
      onExitCode(await (await import("../inspect/verify-command.ts")).verify(job, flags)),
    );
}
