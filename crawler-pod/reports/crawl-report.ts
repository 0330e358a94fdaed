import { rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Ending } from "../../crds/control.ts";
import { formatDuration, formatSize } from "../../crds/units.ts";
import { syncFolders } from "../commit/appended-files.ts";
import { REPORT_FOLDER, SPOOL_FOLDER } from "../layout.ts";
import type { Totals } from "./tally.ts";

export const CRAWL_REPORT = `${REPORT_FOLDER}/crawl-report.txt`;

const STATUSES: Record<Ending, string> = {
  Exhausted: "Finished",
  DocumentLimit: "Finished - Maximum number of documents limit hit",
  ByteLimit: "Finished - Maximum amount of data limit hit",
  TimeLimit: "Finished - Timelimit hit",
  StoppedByUser: "Finished - Ended by operator",
  Abandoned: "Finished - Abnormal exit from crawling",
};

function bytes(count: number): string {
  return `${count} (${formatSize(count).replace(/B$|(.i)$/, " $1B")})`;
}

/** A shard's totals, in the words of Heritrix's crawl report. */
export async function writeCrawlReport(
  root: string,
  name: string,
  ending: Ending,
  { counters, crawlingMs }: Totals,
): Promise<void> {
  const { downloaded, failed, disregarded, duplicates, duplicateBytes, notModified, notModifiedBytes } = counters;
  const text = `crawl name: ${name}
crawl status: ${STATUSES[ending]}
duration: ${formatDuration(crawlingMs)}

URIs processed: ${downloaded + failed + disregarded}
URI successes: ${downloaded}
URI failures: ${failed}
URI disregards: ${disregarded}

novel URIs: ${downloaded - duplicates - notModified}
duplicate-by-hash URIs: ${duplicates}
not-modified URIs: ${notModified}

total crawled bytes: ${bytes(counters.bytes)}
novel crawled bytes: ${bytes(counters.bytes - duplicateBytes)}
duplicate-by-hash crawled bytes: ${bytes(duplicateBytes)}
not-modified crawled bytes: ${bytes(notModifiedBytes)}
`;
  await writeFile(join(root, SPOOL_FOLDER, "report"), text, { flush: true });
  await rename(join(root, SPOOL_FOLDER, "report"), join(root, CRAWL_REPORT));
  await syncFolders(root, [CRAWL_REPORT]);
}
