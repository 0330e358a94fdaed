import type { Ending } from "../../crds/control.ts";
import type { EndedUri } from "../gaps/gap.ts";
import { endedUriOf } from "../gaps/gap-records.ts";
import { gapLines, GAPS_FILE } from "../gaps/gap-report.ts";
import { MAX_REMEMBERED, summarizeGaps } from "../gaps/gap-summary.ts";
import { loggedGaps, type ReadLog } from "../gaps/logged-gaps.ts";
import { leftQueued } from "../gaps/queued-gaps.ts";
import { readOwnLogs } from "../gaps/read-own-logs.ts";
import { redirectLoops } from "../gaps/redirect-loops.ts";
import { renderGaps } from "../gaps/render-gaps.ts";
import { writeReport } from "../reports/write-reports.ts";
import { syncFolders } from "../storage/appended-files.ts";
import { KINDS } from "../storage/keys.ts";
import { scanPartitions } from "../storage/scan-partitions.ts";
import type { ShardFolder } from "../storage/shard-folder.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import type { CrawlServices } from "./crawl-services.ts";

const OWN_PART = "These are the gaps of this shard's hosts, with its own pages. `trawl gaps` adds up all shards.";

type Services = Pick<CrawlServices, "gaps" | "frontier">;

async function* gapsOf(
  folder: ShardFolder,
  { gaps, frontier }: Services,
  ending: Ending,
  read: ReadLog,
): AsyncGenerator<EndedUri[]> {
  if (gaps.arePartial) yield [...(await loggedGaps(read, false)).values()].filter(({ url }) => !gaps.get(url));
  yield [...(await redirectLoops(read, MAX_REMEMBERED)).uris.values()];
  yield await renderGaps(read, true);
  for await (const page of gaps.all((url) => frontier.seen.spellingOf(url) !== undefined)) yield page.map(endedUriOf);
  for await (const page of scanPartitions<CrawlUri>(folder.store, KINDS.queued))
    yield leftQueued(
      page.map(([, uri]) => uri),
      ending,
    );
}

/** The shard's own report at the end, from its records and so in bounded memory. Gives the file's path. */
export async function writeShardGaps(
  folder: ShardFolder,
  services: Services,
  { ending, isAlone }: { ending: Ending; isAlone: boolean },
  signal: AbortSignal,
): Promise<string> {
  async function* unlessAborted<T>(pages: AsyncIterable<T>): AsyncGenerator<T> {
    for await (const page of pages) {
      signal.throwIfAborted();
      yield page;
    }
  }
  const read: ReadLog = (log, grep) => unlessAborted(readOwnLogs(folder)(log, grep));
  const summary = await summarizeGaps(unlessAborted(gapsOf(folder, services, ending, read)), read);
  const path = await writeReport(folder.path, GAPS_FILE, gapLines(summary, isAlone ? [] : [OWN_PART]));
  await syncFolders(folder.path, [path]);
  return path;
}
