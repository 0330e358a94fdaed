import { type Command, Option } from "commander";
import type { ExportOptions } from "../export/export-command.ts";

export function addPreservation(program: Command): void {
  program
    .command("export")
    .description(
      "Check crawls and pack them as a WACZ or a BagIt bag. Name the crawls that they were deduplicated against too.",
    )
    .argument("<folder-or-job...>", "a crawl's folder, or if there is none of that name a CrawlJob in the cluster")
    .option("--wacz", "a file for ReplayWeb.page; ARC files are converted")
    .addOption(new Option("--bagit", "a bag of RFC 8493, with archives, logs, reports and settings").conflicts("wacz"))
    .option(
      "-o, --out <file>",
      "what to write; a bag is a folder, or a ZIP if this ends in .zip (default: the last crawl's name, with .wacz or -bag)",
    )
    .option("--secrets <file>", "YAML with the Secret of the bucket, for files that are only there")
    .option("-n, --namespace <name>", "the jobs' namespace (default: the context's)")
    .option("--context <name>", "the kubeconfig context to use")
    .action(async (sources: string[], options: ExportOptions) => {
      await (await import("../export/export-command.ts")).exportCrawls(sources, options);
    });
}
