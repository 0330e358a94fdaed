import { promisify } from "node:util";
import { gunzip, gzipSync } from "node:zlib";
import { roleOf } from "../../crawler-pod/gaps/gap.ts";
import { parseCrawlLine, type ReadLog, urlOfLine } from "../../crawler-pod/gaps/logged-gaps.ts";
import { embedsLines, SINCE } from "../../crawler-pod/logs/embeds-log.ts";
import { entryFilter } from "../../crawler-pod/logs/log-search.ts";
import { addHop, type CrawlUri } from "../../crawler-pod/uri/crawl-uri.ts";
import { messageOf } from "../../crds/values/input-error.ts";
import { type ArchiveOptions, type JobArchive, withArchive } from "../archive/job-archive.ts";
import type { Job } from "../job/job.ts";
import type { GapsOptions } from "../job/job-gaps.ts";
import { archivedEmbeds } from "./archived-embeds.ts";

const DOCUMENTS = "^\\S+ +(?:30[1237-8] |20\\d +\\S+ \\S+ \\S+ \\S+ (?:text/html|text/css|application/xhtml))";
const AT_ONCE = 8;
const NEVER = "9999";
/** Which rule it was is not known. */
const RULE = "the scope";

/** What the archives have given. */
interface Derived {
  /** Lines like those of the log of embeds, gzipped in pages. */
  pages: Buffer[];
  /** The first document that needs each URL. */
  neededBy: Map<string, CrawlUri>;
  unread: number;
  firstCause?: string;
}

/** The time from which every shard has logged embeds. */
async function loggedSince(read: ReadLog): Promise<string> {
  const times: string[] = [];
  for await (const page of read("embeds", `^${SINCE} `)) times.push(...page.map((line) => line.split(" ")[1] ?? ""));
  return times.sort().at(-1) ?? NEVER;
}

async function derive(archive: JobArchive, read: ReadLog, since: string, onRead: () => void): Promise<Derived> {
  const derived: Derived = { pages: [], neededBy: new Map(), unread: 0 };
  const linesOf = async (uri: CrawlUri): Promise<string> => {
    const embeds = await archivedEmbeds(archive, uri).catch((error: unknown) => {
      derived.unread++;
      derived.firstCause ??= messageOf(error);
    });
    onRead();
    for (const url of embeds?.needs ?? [])
      if (!derived.neededBy.has(url)) derived.neededBy.set(structuredClone(url), uri);
    return embeds ? embedsLines(embeds) : "";
  };
  for await (const page of read("crawl", DOCUMENTS)) {
    const lines = page.map(parseCrawlLine).filter((line) => line.time < since && roleOf(line));
    const uris = structuredClone(lines.map(({ url, hops }) => ({ url, hops })));
    let text = "";
    while (uris.length > 0) text += (await Promise.all(uris.splice(0, AT_ONCE).map(linesOf))).join("");
    if (text) derived.pages.push(gzipSync(text, { level: 1 }));
  }
  return derived;
}

/** Lines like those of scope.log, for the URLs that were never asked for and that no other spelling stands for. */
async function rejections(archive: JobArchive, read: ReadLog, { neededBy }: Derived): Promise<string[]> {
  for await (const page of read("crawl")) for (const line of page) neededBy.delete(urlOfLine(line));
  const lines: string[] = [];
  for (const [url, from] of neededBy)
    if (!(await archive.find(url))) lines.push(`- REJECT ${url} ${addHop(from.hops, "E")} ${from.url} ${RULE}`);
  return lines;
}

/** For `jobGaps`: adds to the logs of a crawl that an earlier release has made, in whole or in part. */
export function fromArchives(
  job: Job,
  options: ArchiveOptions & { onDocuments?: (count: number) => void } = {},
): NonNullable<GapsOptions["complete"]> {
  return async (read, notes) => {
    const since = await loggedSince(read);
    if (Date.parse(since) === 0) return read;
    let count = 0;
    const { derived, rejected } = await withArchive(job, options, async (archive) => {
      const derived = await derive(archive, read, since, () => options.onDocuments?.(++count));
      return { derived, rejected: await rejections(archive, read, derived) };
    });
    if (derived.unread > 0)
      notes.push(
        `${derived.unread} documents could not be read for their embeds, the first since ${derived.firstCause}`,
      );
    return async function* (log, grep) {
      const keep = entryFilter({ grep });
      if (log === "scope") yield rejected;
      for (const page of log === "embeds" ? derived.pages : [])
        yield keep((await promisify(gunzip)(page)).toString().split("\n"));
      yield* read(log, grep);
    };
  };
}
