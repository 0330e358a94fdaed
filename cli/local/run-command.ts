import { createReadStream, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { GAPS_FILE } from "../../crawler-pod/gaps/gap-report.ts";
import { REPORT_FOLDER } from "../../crawler-pod/storage/layout.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { formatDuration } from "../../crds/values/units.ts";
import { shardFolder } from "../folder/run-folder.ts";
import { isUrl } from "../manifests/local-job.ts";
import { type JobSource, type RunFlags, sourceOfFiles, sourceOfFolder } from "./job-source.ts";
import { runCrawl, type RunResult } from "./local-run.ts";
import { summary, summaryRow } from "./progress-display.ts";

const INTERRUPTED = 130;

export interface RunOptions extends RunFlags {
  out?: string;
  metricsPort?: number;
  metricsAddress?: string;
}

function isFolder(input: string): boolean {
  try {
    return statSync(input).isDirectory();
  } catch {
    return false;
  }
}

async function sourceAndFolder(inputs: string[], { out, ...flags }: RunOptions): Promise<[JobSource, string]> {
  const [folder, second] = inputs.filter(isFolder);
  if (folder === undefined) {
    const source = await sourceOfFiles(inputs, flags);
    return [source, out ?? join("crawls", source.first.name)];
  }
  if (second) throw new InputError(`${second}: is a second folder; run one crawl at a time`);
  if (out !== undefined && resolve(out) !== resolve(folder))
    throw new InputError(`${folder}: is a folder, whose crawl goes on where it is. Run it without --out`);
  const url = inputs.find(isUrl);
  if (url) throw new InputError(`${url}: to add a seed to the crawl in ${folder}, put it into the job's YAML`);
  const files = inputs.filter((input) => input !== folder);
  return [await sourceOfFolder(folder, files, flags), folder];
}

/** From the report's first line. */
async function gapsRow(folder: string): Promise<string[]> {
  const report = join(folder, REPORT_FOLDER, GAPS_FILE);
  const start = await text(createReadStream(report, { end: 200 })).catch(() => "");
  const [headline] = start.split("\n");
  const pointer = headline?.startsWith("No") ? "" : ` See \`trawl gaps ${folder}\`, or ${report}`;
  return headline ? [summaryRow("Gaps", headline + pointer)] : [];
}

async function printSummary({ folder, status, ended, hadEnded, crawlingMs, output }: RunResult): Promise<void> {
  const { phase, conditions, control } = status;
  // The first sentence says how it ended, and each further one what failed.
  const [ending, ...failures] = conditions?.[0]?.message.split(/\. (?=[A-Z\d])/) ?? [];
  const headline = ended
    ? [`${phase}. ${ending}`, ...failures].map((sentence) => `${sentence}.`).join("\n")
    : "Interrupted. Nothing is lost: run the same command to go on.";
  const shards = shardFolder(folder, (control?.volumes.length ?? 1) > 1 ? "*" : 0);
  console.log(summary(headline, status, formatDuration(crawlingMs), shards, output));
  for (const row of ended ? await gapsRow(folder) : []) console.log(row);
  if (hadEnded)
    console.log(`The crawl in ${folder} had already ended, so nothing was fetched. To start over, use another --out.`);
}

/** `trawl run`. Gives the exit code. */
export async function run(
  inputs: string[],
  { metricsPort: port, metricsAddress: host, ...options }: RunOptions,
): Promise<number> {
  if (host !== undefined && port === undefined) throw new InputError("--metrics-address: needs --metrics-port");
  const [source, folder] = await sourceAndFolder(inputs, options);
  const result = await runCrawl(source, folder, port === undefined ? undefined : { host: host || "127.0.0.1", port });
  await printSummary(result);
  return !result.ended ? INTERRUPTED : result.status.phase === "Failed" ? 1 : 0;
}
