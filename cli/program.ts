import { Command, CommanderError } from "commander";
import { InputError, messageOf, printable } from "../crds/input-error.ts";
import { TRAWL_VERSION } from "../crds/resource.ts";
import type { CopyOptions } from "./cluster/copy-command.ts";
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
    .argument("<file-or-url...>", "YAML with one CrawlJob and its profiles and ConfigMaps, or URLs to crawl")
    .option("-o, --out <dir>", "where the crawl is kept (default: crawls/<job name>)")
    .option("--replicas <count>", "how many processes share the crawl, in place of spec.replicas")
    .option("--nats <url>", "a NATS server with JetStream for them (default: starts nats-server from PATH)")
    .option("--source <dir>", "the folder of the job that spec.restore.job names (default: beside --out)")
    .option("--contact <url>", "a page that tells site owners who is crawling")
    .option("--from <email>", "an address that site owners can write to")
    .action(async (inputs: string[], options: RunOptions) => {
      exitCode = await (await import("./local/run-command.ts")).run(inputs, options);
    });

  program
    .command("cp")
    .description("Copy a job's archives and logs from the cluster, during or after the crawl.")
    .argument("<job>", "the CrawlJob's name")
    .argument("<dir>", "where to put the files; those already there are not copied again")
    .option("-n, --namespace <name>", "the job's namespace (default: the context's)")
    .option("--context <name>", "the kubeconfig context to use")
    .action(async (job: string, dir: string, options: CopyOptions) => {
      await (await import("./cluster/copy-command.ts")).copy(job, dir, options);
    });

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
