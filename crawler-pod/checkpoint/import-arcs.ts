// A crawl keeps a history of its WARCs only, so that of its ARCs is made by the job that needs it.
import { basename } from "node:path";
import { createInterface } from "node:readline";
import type { ShardFile } from "../../crds/control.ts";
import { arcDate } from "../archive/times.ts";
import { type ArcEntry, type ArcFile, indexedOriginals, unindexedOriginals } from "../history/arc-originals.ts";
import type { History, IndexedOriginal } from "../history/history.ts";
import { IndexReader } from "../sources/index-lines.ts";
import { ARCHIVE_FOLDERS, INDEX_FOLDER, INDEX_SUFFIX, LOG_FILES } from "../storage/layout.ts";
import type { SourceFiles } from "./source-files.ts";

const ARC_NAME = /\.arc(\.gz)?$/;
const CUT_NOTE = /(^|,)(lenTrunc|timeTrunc|disconnectTrunc|midFetchAbort)(,|$)/;

export interface ArcImport {
  history: History;
  /** Whether this shard owns a URL's host. */
  owns: (url: string) => boolean;
  /** Called after each capture, to commit now and then. */
  noted: () => Promise<void>;
}

export interface ArcsFound {
  any: boolean;
  /** The names of those that are missing or damaged, and have records for this shard. */
  unreadable: string[];
}

async function linesOf(files: SourceFiles, file: ShardFile): Promise<AsyncIterable<string>> {
  return createInterface({ input: await files.open(file), crlfDelay: Infinity });
}

/** The captures that were cut short, each as its URL and date. Neither an ARC nor its index tells. */
async function cutCaptures(files: SourceFiles): Promise<Set<string>> {
  const cut = new Set<string>();
  for (const log of (await files.list("logs")).filter(({ path }) => path.startsWith(LOG_FILES.crawl))) {
    for await (const line of await linesOf(files, log)) {
      if (!CUT_NOTE.test(line.slice(line.lastIndexOf(" ") + 1))) continue;
      const fields = line.split(/ +/);
      cut.add(`${fields[3]} ${fields[8]?.slice(0, 14)}`);
    }
  }
  return cut;
}

/** An index is small enough to be sorted in memory. */
async function entriesIn(files: SourceFiles, index: ShardFile, { history, owns }: ArcImport): Promise<ArcEntry[]> {
  const reader = new IndexReader();
  const entries: ArcEntry[] = [];
  for await (const line of await linesOf(files, index)) {
    const capture = reader.placedCaptureOf(line);
    if (capture && owns(capture.url) && !history.hasUrlWith(capture)) entries.push(capture);
  }
  return entries;
}

/** Takes into the history what the ARCs of one shard of the earlier job hold of this shard's hosts. */
export async function importArcs(files: SourceFiles, target: ArcImport): Promise<ArcsFound> {
  const byName = (list: ShardFile[], suffix?: string): Map<string, ShardFile> =>
    new Map(list.map((file) => [basename(file.path, suffix), file]));
  const indexes = byName(await files.list(INDEX_FOLDER), INDEX_SUFFIX);
  const arcs = byName(await files.listEverywhere(ARCHIVE_FOLDERS.ARC));
  const names = [...new Set([...indexes.keys(), ...arcs.keys()])].filter((name) => ARC_NAME.test(name)).sort();
  const unreadable = new Set<string>();
  let cut: Set<string> | undefined;

  for (const name of names) {
    const index = indexes.get(name);
    const entries = index && (await entriesIn(files, index, target));
    if (entries?.length === 0) continue;
    const arc = arcs.get(name);
    if (!arc) {
      unreadable.add(name);
      continue;
    }
    cut ??= await cutCaptures(files);
    const file: ArcFile = { open: (start) => files.open(arc, start), seeks: files.seeks };
    const originals: AsyncIterable<IndexedOriginal | undefined> = entries
      ? indexedOriginals(file, entries)
      : unindexedOriginals(file, target.owns);
    for await (const original of originals) {
      if (!original) unreadable.add(name);
      else if (!cut.has(`${original.url} ${arcDate(original.time)}`)) target.history.noteIndexed(original);
      await target.noted();
    }
  }
  return { any: names.length > 0, unreadable: [...unreadable] };
}
