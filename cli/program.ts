import { Command, CommanderError } from "commander";
import { TRAWL_VERSION } from "../crds/resource.ts";
import { InputError, messageOf, printable } from "../crds/values/input-error.ts";
import type { ExplainOptions } from "./check/explain-command.ts";
import type { ValidateOptions } from "./check/validate-command.ts";
import { addCaptures } from "./commands/captures.ts";
import { addControls } from "./commands/controls.ts";
import { outputFlag, wholeNumber, withClusterFlags } from "./commands/flags.ts";
import { addFrontier } from "./commands/frontier.ts";
import { addGaps } from "./commands/gaps.ts";
import { addInspection } from "./commands/inspection.ts";
import { addPreservation } from "./commands/preservation.ts";
import { addVerify } from "./commands/verify.ts";
import type { ConsoleOptions } from "./console/console-command.ts";
import type { CopyOptions } from "./export/copy-command.ts";
import type { ImportOptions } from "./import/import-command.ts";
import type { RunOptions } from "./local/run-command.ts";

/** Runs a command line and gives its exit code. Each command is loaded when called, to keep the others quick. */
export async function main(argv: string[]): Promise<number> {
  let exitCode = 0;
  const program = new Command("trawl")
    .description("An archival web crawler, for a laptop or a Kubernetes cluster.")
    .version(TRAWL_VERSION)
    .showHelpAfterError("Add --help to see how it is used.")
    .exitOverride();

  program
    .command("run")
    .description(
      "Crawl on this machine. It follows edits of its files, and resumes when run again with the same folder.",
    )
    .argument(
      "<file-or-url...>",
      "YAML with one CrawlJob and its profiles and ConfigMaps, a Heritrix job's XML, URLs to crawl, or the folder of a crawl to go on with",
    )
    .option("-o, --out <dir>", "where the crawl is kept (default: crawls/<job name>)")
    .option("--replicas <count>", "how many processes share the crawl, in place of spec.replicas")
    .option("--nats <url>", "a NATS server with JetStream for them (default: starts nats-server from PATH)")
    .option(
      "--source <dir>",
      "the folder of the job that spec.restore.job or spec.dedupAgainst names (default: beside --out)",
    )
    .option("--contact <url>", "a page that tells site owners who is crawling")
    .option("--from <email>", "an address that site owners can write to")
    .option("--browser", "render the pages that need it in Chromium, as browser.render: Auto does")
    .option(
      "--metrics-port <number>",
      "serve Prometheus metrics at /metrics; 0 takes a free port",
      wholeNumber(0, 65_535),
    )
    .option("--metrics-address <address>", "where to serve them (default: 127.0.0.1)")
    .action(async (inputs: string[], options: RunOptions) => {
      exitCode = await (await import("./local/run-command.ts")).run(inputs, options);
    });

  program
    .command("explain")
    .description("Say what a job would do with a URL, without fetching it. This loads the job's plugins.")
    .usage("[options] <file...> <url>")
    .argument("<file-then-url...>", "the job's YAML files, and last the URL")
    .option("--hops <path>", "how it was reached, such as LLE (default: as a seed if it is one, or else L)")
    .option("--via <url>", "the page that led to it")
    .option("--content-type <type>", "the media type of its reply")
    .option("--status <code>", "the status of its reply")
    .option("--at <time>", "the time of day in UTC, such as 02:30 (default: now)")
    .option("-o, --output <format>", "text or json")
    .action(async (inputs: string[], options: ExplainOptions) => {
      await (await import("./check/explain-command.ts")).explain(inputs, options);
    });

  program
    .command("validate")
    .description("Check jobs and profiles, with the lists and ConfigMaps that they name. Exits with 2 on a mistake.")
    .argument("<file-or-folder...>", "YAML files, folders of them, or - for the standard input")
    .option("--strict", "a line of a list that would be skipped is a mistake too")
    .action(async (paths: string[], options: ValidateOptions) => {
      await (await import("./check/validate-command.ts")).validate(paths, options);
    });

  program
    .command("import")
    .description("Turn a Heritrix job into a CrawlProfile and a CrawlJob, and list what is not carried over.")
    .argument("<file>", "an order.xml or a crawler-beans.cxml, with its seeds and overrides beside it")
    .option("-o, --out <dir>", "write a file for each resource there (default: print them)")
    .option("--name <name>", "the name of the job and the profile (default: the one in the file)")
    .option(
      "--set <name=value>",
      "the value of a placeholder such as ${NAME} or %{NAME}; may be repeated",
      (pair: string, pairs: string[] = []) => [...pairs, pair],
    )
    .option("--contact <url>", "a page that tells site owners who is crawling")
    .option("--from <email>", "an address that site owners can write to")
    .action(async (file: string, options: ImportOptions) =>
      (await import("./import/import-command.ts")).importJob(file, options),
    );

  program
    .command("cp")
    .description("Copy a job's archives and logs from the cluster, during or after the crawl.")
    .argument("<job>", "the CrawlJob's name")
    .argument("<dir>", "where to put the files; those already there are not copied again")
    .option("-n, --namespace <name>", "the job's namespace (default: the context's)")
    .option("--context <name>", "the kubeconfig context to use")
    .option("--wait <seconds>", "how long to wait for a pod that does not answer", wholeNumber(0))
    .action(async (job: string, dir: string, options: CopyOptions) => {
      await (await import("./export/copy-command.ts")).copy(job, dir, options);
    });

  withClusterFlags(program.command("console"))
    .description("Serve a web console on this machine, for a namespace's jobs or for crawls in a folder.")
    .argument("[folder]", "a crawl's folder, or a folder of them")
    .option("--port <number>", "the port on 127.0.0.1 (default: any that is free)", wholeNumber(0, 65_535))
    .option("--browser <program>", "Chromium, Chrome or Edge, for replays (default: the first that is found)")
    .option("--browser-arg <flag>", "a further flag for it; may be repeated", (flag: string, flags: string[] = []) => [
      ...flags,
      flag,
    ])
    .option("--secrets <file>", "YAML with the Secret of a bucket, for files that are only there")
    .action(async (folder: string | undefined, options: ConsoleOptions) => {
      await (await import("./console/console-command.ts")).serveConsole(folder, options);
    });

  program
    .command("selftest")
    .description("Crawl a small site on loopback, and check its archive, to see that this installation works.")
    .argument("[test...]", "the tests to run (default: all)")
    .addOption(outputFlag())
    .action(async (names: string[], options: { output?: string }) => {
      exitCode = await (await import("./selftest/selftest-command.ts")).selftest(names, options);
    });

  addInspection(program.commandsGroup("Look at a job:"));
  addControls(program.commandsGroup("Steer a job:"));
  addFrontier(program);
  addCaptures(program.commandsGroup("Review and mend the archive:"));
  addGaps(program);
  addVerify(program.commandsGroup("Hand the archive on:"), (code) => (exitCode = code));
  addPreservation(program);

  try {
    await program.parseAsync(argv);
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode && 2;
    for (const line of messageOf(error).split("\n")) console.error(`trawl: ${printable(line, 2000)}`);
    if (process.env.TRAWL_DEBUG) console.error(error);
    return error instanceof InputError ? 2 : 1;
  }
}
