import type { Command } from "commander";
import type { ExportOptions } from "../export/export-command.ts";

export function addPreservation(program: Command): void {
  program
    .command("export")
    .description("Pack a crawl's WARC files for ReplayWeb.page. Name the crawls that it was deduplicated against too.")
    .argument("<folder-or-job...>", "a crawl's folder, or if there is none of that name a CrawlJob in the cluster")
    .requiredOption("--wacz", "the format")
    .option("-o, --out <file>", "the file to write (default: the last crawl's name, with .wacz)")
    .option("-n, --namespace <name>", "the jobs' namespace (default: the context's)")
    .option("--context <name>", "the kubeconfig context to use")
    .action(async (sources: string[], options: ExportOptions) => {
      await (await import("../export/export-command.ts")).exportCrawls(sources, options);
    });
}
