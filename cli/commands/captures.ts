import type { Command } from "commander";
import type { CapturesOptions } from "../inspect/captures-command.ts";
import type { GetOptions } from "../inspect/get-command.ts";
import type { ReplayFlags } from "../replay/replay-command.ts";
import { JOB, onJob, repeated, wholeNumber, withClusterFlags } from "./flags.ts";

function withBucketFlag(command: Command): Command {
  return command.option("--secrets <file>", "YAML with the Secret of the bucket, for files that are only there");
}

function withCaptureFlags(command: Command): Command {
  return withBucketFlag(command)
    .option(
      "--at <time>",
      "the capture nearest to a time in UTC, such as 2026-01-31 (default: the newest that is no error)",
    )
    .option("--with <job>", "another job or folder that has originals of revisits; may be repeated", repeated);
}

export function addCaptures(program: Command): void {
  withBucketFlag(onJob(program, "captures", "List what a job has archived, by URL and time."))
    .argument("<job>", JOB)
    .argument("[url-prefix]", "how the URLs begin, such as example.org/news/")
    .option("--limit <count>", "at most so many captures", wholeNumber(1))
    .action(async (job: string, prefix: string | undefined, options: CapturesOptions) =>
      (await import("../inspect/captures-command.ts")).captures(job, prefix, options),
    );

  withCaptureFlags(withClusterFlags(program.command("get")))
    .description("Print the decoded body of an archived URL. Exits with 2 if there is none.")
    .argument("<job>", JOB)
    .argument("<url>", "the URL, or a render's record such as urn:view:URL")
    .option("--post <body>", "print the reply to the POST that a page made with this body, or with the nearest")
    .option("--raw", "print the whole ARC or WARC record")
    .action(async (job: string, url: string, options: GetOptions) =>
      (await import("../inspect/get-command.ts")).get(job, url, options),
    );

  withCaptureFlags(onJob(program, "replay", "Show the archived site in a browser, and list what it lacks."))
    .argument("<job>", JOB)
    .argument("[url]", "the page to open (default: the seed, or a list of the seeds)")
    .option("--browser <program>", "Chromium, Chrome or Edge (default: the first that is found)")
    .option("--browser-arg <flag>", "a further flag for it, as in --browser-arg=--headless; may be repeated", repeated)
    .option("--no-browser", "start none, but print how to use the proxy")
    .option("--port <number>", "the proxy's port on 127.0.0.1 (default: any that is free)", wholeNumber(0, 65_535))
    .action(async (job: string, url: string | undefined, options: ReplayFlags) =>
      (await import("../replay/replay-command.ts")).replay(job, url, options),
    );
}
