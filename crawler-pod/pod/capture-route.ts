import { readdir, readFile, stat } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { basename, join } from "node:path";
import { sendJson } from "../../kube/serve.ts";
import { indexInFile } from "../archive/index-file.ts";
import {
  indexOfLines,
  type IndexQuery,
  linesWithPrefix,
  searchIndexes,
  type SortedIndex,
} from "../archive/index-search.ts";
import {
  ARCHIVE_FOLDERS,
  archivePathOf,
  CHECKSUM_FOLDER,
  CHECKSUM_SUFFIX,
  INDEX_FOLDER,
  INDEX_SUFFIX,
  OPEN_SUFFIX,
} from "../storage/layout.ts";
import { rootsIn } from "../storage/output-paths.ts";
import { sendPages } from "./send-pages.ts";
import { committedLengths, type ServedShard } from "./served-shard.ts";

/** Which of a shard's archive files a search covers. Names have no folder and no .open. */
export interface IndexCoverage {
  indexed: string[];
  /** Those on the volume, with their committed lengths. */
  unindexed: { name: string; length: number; open: boolean }[];
  /** It has written others without an index, which may be in the bucket. */
  incomplete: boolean;
}

function unlessMissing<T>(reading: Promise<T>): Promise<T | undefined> {
  return reading.catch((error: NodeJS.ErrnoException) => (error.code === "ENOENT" ? undefined : Promise.reject(error)));
}

async function namesIn(root: string, folder: string): Promise<string[]> {
  return (await unlessMissing(readdir(join(root, folder)))) ?? [];
}

/** An open one is given by the name that it will have. */
async function indexNames(root: string): Promise<{ closed: Set<string>; open: string[] }> {
  const names = await namesIn(root, INDEX_FOLDER);
  const closed = new Set(names.filter((name) => name.endsWith(INDEX_SUFFIX)));
  const open = names.filter((name) => name.endsWith(INDEX_SUFFIX + OPEN_SUFFIX));
  return { closed, open: open.map((name) => basename(name, OPEN_SUFFIX)).filter((name) => !closed.has(name)) };
}

async function indexesOf(served: ServedShard, prefix: string): Promise<SortedIndex[]> {
  const { closed, open } = await indexNames(served.root);
  const folder = join(served.root, INDEX_FOLDER);
  const indexes = Array.from(closed, (name) => indexInFile(folder, name));
  // Only for open files, since a shard that is not running has to open its state for this.
  const lengths = open.length > 0 ? (await committedLengths(served))() : undefined;
  for (const name of open) {
    const bytes = await unlessMissing(readFile(join(folder, name + OPEN_SUFFIX)));
    const length = lengths && (lengths[`${INDEX_FOLDER}/${name}${OPEN_SUFFIX}`] ?? 0);
    if (bytes) indexes.push(indexOfLines(name, linesWithPrefix(bytes.subarray(0, length), prefix)));
    else if (await unlessMissing(stat(join(folder, name)))) indexes.push(indexInFile(folder, name));
  }
  return indexes;
}

/** With the folder that each is in, on all of output.paths. */
async function namesOnAllPaths(root: string, folders: string[]): Promise<{ folder: string; name: string }[]> {
  const places = rootsIn(root).flatMap((place) => folders.map((folder) => place + folder));
  const lists = places.map(async (folder) => (await namesIn(root, folder)).map((name) => ({ folder, name })));
  return (await Promise.all(lists)).flat();
}

async function coverageOf(served: ServedShard): Promise<IndexCoverage> {
  const { root } = served;
  const archives = await namesOnAllPaths(root, Object.values(ARCHIVE_FOLDERS));
  const checksums = await namesOnAllPaths(root, [CHECKSUM_FOLDER]);
  const { closed, open } = await indexNames(root);
  const indexed = new Set([...closed, ...open].map((name) => name.slice(0, -INDEX_SUFFIX.length)));
  const lacksIndex = (name: string): boolean => !indexed.has(name) && archivePathOf(name) !== undefined;

  const others = archives.filter(({ name }) => !indexed.has(name) && lacksIndex(basename(name, OPEN_SUFFIX)));
  const isOpen = ({ name }: { name: string }): boolean => name.endsWith(OPEN_SUFFIX);
  const lengths = others.some(isOpen) ? (await committedLengths(served))() : undefined;
  const unindexed: IndexCoverage["unindexed"] = [];
  for (const file of others) {
    const path = `${file.folder}/${file.name}`;
    const length = isOpen(file) && lengths ? lengths[path] : (await unlessMissing(stat(join(root, path))))?.size;
    if (length) unindexed.push({ name: basename(path, OPEN_SUFFIX), length, open: isOpen(file) });
  }
  const here = new Set(unindexed.map(({ name }) => name));
  const written = checksums.map(({ name }) => name.slice(0, -CHECKSUM_SUFFIX.length));
  return { indexed: [...indexed], unindexed, incomplete: written.some((name) => lacksIndex(name) && !here.has(name)) };
}

/** The lines of the shard's indexes that answer an IndexQuery, in order. With `coverage`, an IndexCoverage. */
export async function sendCaptures(
  served: ServedShard,
  query: URLSearchParams,
  response: ServerResponse,
): Promise<void> {
  if (query.has("coverage")) return sendJson(response, 200, await coverageOf(served));
  const wanted: IndexQuery = {
    prefix: query.get("prefix") ?? "",
    from: query.get("from") ?? undefined,
    contains: query.get("contains") ?? undefined,
    only: query.get("only") === "pages" ? "pages" : undefined,
  };
  return sendPages(response, searchIndexes(await indexesOf(served, wanted.prefix), wanted));
}
