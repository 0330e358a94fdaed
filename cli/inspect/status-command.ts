import type { Progress } from "../../crds/job-status.ts";
import { accountLines } from "../../crds/list-account.ts";
import { printable } from "../../crds/values/input-error.ts";
import { formatDuration, formatSize } from "../../crds/values/units.ts";
import { type JobOptions, withJob } from "../job/open-job.ts";
import { type Overview, overviewOf } from "../job/overview.ts";
import { count, print, table } from "../output/print.ts";

const BAR_WIDTH = 30;
const LISTED = 5;
const SLOW_FETCH_MS = 10_000;

function timeLeftText({ text, until }: NonNullable<Progress["timeLeft"]>, hasParked: boolean): string {
  if (until === "Limit") return `about ${text}, until a limit ends the crawl`;
  return `about ${text} for what is queued now${hasParked ? ", without parked hosts" : ""}; new links add to it`;
}

function figures({ status: { progress, checkpoints, uploads }, crawlingMs, load, depths }: Overview): string[][] {
  if (!progress) return [];
  const { discovered, queued, downloaded, failed, disregarded } = progress;
  const share = discovered && 1 - queued / discovered;
  const bar = "#".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  const average = crawlingMs
    ? `; ${count((downloaded * 1000) / crawlingMs)}/s on average over ${formatDuration(crawlingMs)} of crawling`
    : "";
  return [
    ["Progress", `[${bar}] ${Math.floor(share * 100)}% of ${count(discovered)} discovered`],
    [
      "URIs",
      `${count(downloaded)} downloaded (${progress.size}), ${count(queued)} queued, ${count(failed)} failed, ${count(disregarded)} disregarded`,
    ],
    ["Rate", `${progress.rate}, ${formatSize(progress.bytesPerSecond)}/s${average}`],
    progress.timeLeft && ["Time left", timeLeftText(progress.timeLeft, Boolean(load?.parked))],
    load &&
      depths && [
        "Load",
        `${count(load.fetching)} of ${count(load.concurrency)} fetches; congestion ${count(depths.congestion)}; queues ${count(depths.maxDepth)} deep at most, ${count(depths.averageDepth)} on average`,
      ],
    load?.parked
      ? ["Parked", `${count(load.parked)} hosts; see \`trawl frontier probe\` and \`trawl frontier give-up\``]
      : undefined,
    checkpoints && ["Checkpoints", checkpoints.map(({ name }) => name).join(", ")],
    uploads && ["Uploads", `${count(uploads.files)} files in ${uploads.location}, ${count(uploads.pending)} to go`],
  ].filter((row) => row !== undefined);
}

function screen(overview: Overview): string[] {
  const { name, phase, message, pods, load, status } = overview;
  const now = Date.now();
  const warnings = status.warnings?.slice(0, LISTED) ?? [];
  const within = (time: number): string => `in ${formatDuration(Math.max(0, time - now))}`;
  const section = (header: string[], rows: string[][] = []): string[] =>
    rows.length > 0 ? ["", ...table([header, ...rows])] : [];
  return [
    `${name} is ${phase}: ${printable(message, 4000)}`,
    ...table(figures(overview)),
    ...section(
      ["POD", "DOWNLOADED", "QUEUED", "RATE", "FETCHING", "MEMORY", "STATE"],
      pods.map((pod) => [
        pod.name,
        count(pod.downloaded),
        count(pod.queued),
        count(pod.documentsPerSecond),
        count(pod.fetching),
        pod.memoryBytes ? formatSize(pod.memoryBytes) : "-",
        pod.state,
      ]),
    ),
    ...section(
      ["BUSIEST HOST", "QUEUED"],
      load?.deepest.slice(0, LISTED).map(({ host, queued }) => [host, count(queued)]),
    ),
    ...section(
      ["STUCK HOST", "QUEUED", "NEXT TRY", "PARKED FOR", "GIVEN UP", "CAUSE"],
      load?.stuck
        .slice(0, LISTED)
        .map(({ host, queued, notBefore, parked, backOff = "" }) => [
          host,
          count(queued),
          within(notBefore),
          parked ? formatDuration(Math.max(0, now - parked.since)) : "-",
          parked?.giveUpAt ? within(Math.max(notBefore, parked.giveUpAt)) : "-",
          backOff,
        ]),
    ),
    ...section(
      ["SLOW FETCH", "FOR"],
      load?.fetches
        .filter(({ since }) => now - since > SLOW_FETCH_MS)
        .slice(0, LISTED)
        .map(({ url, since }) => [url, formatDuration(now - since)]),
    ),
    ...section(
      ["LIST"],
      status.lists?.flatMap((list) => accountLines(list, warnings)).map((line) => [line]),
    ),
    ...section(
      ["WARNING"],
      warnings.map((warning) => [warning]),
    ),
  ];
}

/** `trawl status` */
export function status(target: string, options: JobOptions): Promise<void> {
  return withJob(target, options, async (job) => {
    const overview = await overviewOf(job, await job.read());
    await print(options, overview, () => screen(overview));
  });
}
