import { createInterface } from "node:readline/promises";
import { InputError, parseInput } from "../../crds/values/input-error.ts";
import { duration } from "../../crds/values/units.ts";
import {
  type AddedExclusion,
  addExclusion,
  type ExclusionPreview,
  listExclusions,
  previewExclusion,
  removeExclusion,
} from "../job/exclusions.ts";
import type { Job } from "../job/job.ts";
import { type JobOptions, withJob } from "../job/open-job.ts";
import type { EditOutcome } from "../job/settings-edit.ts";
import { count, print, printLines, table } from "../output/print.ts";

const LISTED = 5;

export interface ExcludeOptions extends JobOptions {
  yes?: boolean;
  dryRun?: boolean;
  list?: boolean;
  remove?: boolean;
  timeout: string;
}

const LATER: Record<Exclude<EditOutcome, "InUse">, string> = {
  NotBegun: "The job has not begun, and will begin with that",
  NotRunning: "No crawl is running in the folder. It holds from the next `trawl run` there",
  Ended: "The job has ended. It holds for a patch or a restore",
};

function uris(number: number): string {
  return `${count(number)} queued ${number === 1 ? "URI" : "URIs"}`;
}

function previewLines({ meaning, queued, hosts, hostCount, examples, seeds, seedCount }: ExclusionPreview): string[] {
  const first = (lines: string[], of: number): string[] =>
    [...lines.slice(0, LISTED), ...(of > LISTED ? [`and ${count(of - LISTED)} more`] : [])].map((line) => `  ${line}`);
  const byHost = table(hosts.slice(0, LISTED).map((row) => [row.host, count(row.queued)]));
  return [
    `The rule rejects ${meaning}.`,
    ...(queued > 0
      ? [`${uris(queued)} would go:`, ...first(examples, queued), "By host:", ...first(byHost, hostCount)]
      : ["No queued URI matches, so it only keeps out links that are found from now on."]),
    ...(seedCount > 0 ? [`It also rejects ${seedCount === 1 ? "a seed" : "seeds"}:`, ...first(seeds, seedCount)] : []),
  ];
}

function resultLines(job: Job, { name, added, outcome, dropped, yaml }: AddedExclusion): string[] {
  const rule = added ? `Added ${name} to ${job.name}` : `${job.name} has that rule already, as ${name}`;
  const keep =
    job.folder === undefined
      ? "Put the rule into the job's YAML in Git too, or a sync may remove it:"
      : "The rule is kept in the crawl's folder. To have it in other crawls too, put it into the job's YAML:";
  return [
    outcome === "InUse" ? `${rule}, and dropped ${uris(dropped)}.` : `${rule}. ${LATER[outcome]}.`,
    ...(added
      ? [
          keep,
          "",
          ...yaml
            .trimEnd()
            .split("\n")
            .map((line) => `  ${line}`),
        ]
      : []),
  ];
}

async function confirm(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // Ctrl-C and Ctrl-D reject.
  const answer = await terminal.question(`${question} [y/N] `).catch(() => "");
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

async function previewWithProgress(job: Job, pattern: string): Promise<ExclusionPreview> {
  if (!process.stderr.isTTY) return previewExclusion(job, pattern);
  const show = (text: string): void => void process.stderr.write(`\r\x1b[K${text}`);
  const onProgress = (queued: number): void => show(`Reading the queues: ${count(queued)} match so far`);
  return previewExclusion(job, pattern, { onProgress }).finally(() => show(""));
}

async function add(job: Job, pattern: string, options: ExcludeOptions, limitMs: number): Promise<void> {
  const preview = await previewWithProgress(job, pattern);
  if (options.dryRun) {
    await print(options, { ...preview, dryRun: true }, () => [...previewLines(preview), "Nothing was changed."]);
    return;
  }
  if (options.output !== "json") await printLines(previewLines(preview));
  // A script has no one to ask, and means what it says.
  const asks = process.stdin.isTTY && process.stderr.isTTY && !options.yes;
  if (asks && !(await confirm(`Add the rule, and drop ${uris(preview.queued)}?`)))
    throw new Error("nothing was changed");
  const result = await addExclusion(job, pattern, limitMs);
  await print(options, { ...preview, ...result }, () => resultLines(job, result));
}

async function remove(job: Job, pattern: string, options: ExcludeOptions, limitMs: number): Promise<void> {
  const result = await removeExclusion(job, pattern, limitMs);
  const { removed, outcome } = result;
  await print(options, result, () => [
    `Removed the exclusion ${removed.pattern ?? removed.name} from ${job.name}. If its YAML has the rule, remove it there too.`,
    `${outcome === "InUse" ? "Such links are followed again" : LATER[outcome]}. \`trawl patch JOB URL...\` fetches URIs that were dropped.`,
  ]);
}

async function list(job: Job, options: ExcludeOptions): Promise<void> {
  const all = await listExclusions(job);
  const rows = all.map(({ name, pattern, rule, inherited }) => [
    name,
    inherited ? "inherited" : "the job",
    pattern ?? JSON.stringify(rule),
  ]);
  await print(options, all, () =>
    all.length > 0 ? table([["RULE", "FROM", "PATTERN"], ...rows]) : [`${job.name} has no exclusions`],
  );
}

/** `trawl exclude` */
export function exclude(target: string, pattern: string | undefined, options: ExcludeOptions): Promise<void> {
  const limitMs = parseInput(duration, options.timeout, () => "--timeout");
  if (options.list && pattern !== undefined) throw new InputError("--list takes no pattern");
  if (!options.list && pattern === undefined) throw new InputError("give a pattern, such as /calendar/, or --list");
  return withJob(target, options, (job) =>
    pattern === undefined ? list(job, options) : (options.remove ? remove : add)(job, pattern, options, limitMs),
  );
}
