import type { Ending } from "../../crds/control.ts";
import { formatSize } from "../../crds/values/units.ts";
import type { ReportSource } from "./report-source.ts";

const STATUSES: Record<Ending, string> = {
  Exhausted: "Finished",
  DocumentLimit: "Finished - Maximum number of documents limit hit",
  ByteLimit: "Finished - Maximum amount of data limit hit",
  TimeLimit: "Finished - Timelimit hit",
  StoppedByUser: "Finished - Ended by operator",
  Abandoned: "Finished - Abnormal exit from crawling",
};

/** The crawl that a report is about. */
export interface About {
  name: string;
  phase?: string;
  ending?: Ending;
}

export type CrawlFigures = Record<"name" | "status", string> &
  Record<
    | "crawlingMs"
    | "seedsCrawled"
    | "seedsUncrawled"
    | "hosts"
    | "downloaded"
    | "failed"
    | "disregarded"
    | "bytes"
    | "duplicates"
    | "duplicateBytes"
    | "notModified"
    | "notModifiedBytes",
    number
  >;

export async function crawlFigures(reportSource: ReportSource, { name, phase, ending }: About): Promise<CrawlFigures> {
  const { counters, crawlingMs } = (await reportSource.summary()).totals;
  let seedsCrawled = 0;
  let seedsUncrawled = 0;
  let hosts = 0;
  for await (const page of reportSource.rows("hosts")) hosts += page.filter(({ urls }) => urls > 0).length;
  for await (const page of reportSource.rows("seeds")) {
    const crawled = page.filter(({ status }) => status > 0).length;
    seedsCrawled += crawled;
    seedsUncrawled += page.length - crawled;
  }
  const status = ending ? STATUSES[ending] : `${phase} - Active`;
  return { name, status, crawlingMs: Math.round(crawlingMs), seedsCrawled, seedsUncrawled, hosts, ...counters };
}

function bytes(count: number): string {
  return `${count} (${formatSize(count).replace(/B$|(.i)$/, " $1B")})`;
}

function duration(ms: number): string {
  const parts = [Math.floor(ms / 3_600_000), Math.floor(ms / 60_000) % 60, Math.floor(ms / 1000) % 60, ms % 1000];
  return parts
    .map((count, index) => `${count}${["h", "m", "s", "ms"][index]}`)
    .join("")
    .replace(/^(0[hms](?!s))+/, "");
}

/** In Heritrix's words, with the spaces that it leaves at the ends of some lines. */
export function crawlReportLines(of: CrawlFigures): string[] {
  const { downloaded, failed, disregarded, duplicates, notModified } = of;
  const seconds = Math.max(1, of.crawlingMs) / 1000;
  const lines = [
    `crawl name: ${of.name}`,
    `crawl status: ${of.status}`,
    `duration: ${duration(of.crawlingMs)}`,
    "",
    `seeds crawled: ${of.seedsCrawled}`,
    `seeds uncrawled: ${of.seedsUncrawled}`,
    "",
    `hosts visited: ${of.hosts}`,
    "",
    `URIs processed: ${downloaded + failed + disregarded}`,
    `URI successes: ${downloaded}`,
    `URI failures: ${failed}`,
    `URI disregards: ${disregarded}`,
    "",
    `novel URIs: ${downloaded - duplicates - notModified}`,
    duplicates > 0 && `duplicate-by-hash URIs: ${duplicates}`,
    notModified > 0 && `not-modified URIs: ${notModified}`,
    "",
    `total crawled bytes: ${bytes(of.bytes)} `,
    `novel crawled bytes: ${bytes(of.bytes - of.duplicateBytes)}`,
    duplicates > 0 && `duplicate-by-hash crawled bytes: ${bytes(of.duplicateBytes)} `,
    notModified > 0 && `not-modified crawled bytes: ${bytes(of.notModifiedBytes)} `,
    "",
    `URIs/sec: ${Number((downloaded / seconds).toFixed(2))}`,
    `KB/sec: ${Math.floor(of.bytes / 1024 / seconds)}`,
  ];
  return lines.filter((line) => line !== false);
}
