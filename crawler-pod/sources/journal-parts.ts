// Lists the parts of all the journals that are imported together, and tells by their names which are missing.
import { realpath } from "node:fs/promises";
import { join } from "node:path";
import { formatPath } from "../../crds/values/input-error.ts";
import { sourceName, withoutFinalComma } from "../../crds/values/source-name.ts";
import { journalsIn, shardsIn } from "./journal-files.ts";
import { gapsIn, parsePartName } from "./journal-names.ts";
import type { Streamed } from "./shard-sources.ts";

export interface JournalPart {
  /** Where it is on this machine. */
  file: string;
  /** Its source's place in the spec. */
  field: string;
  /** For messages. */
  label: string;
  /** What ends in the name that the crawler gave it, if it has kept that: a path, a URL or a ConfigMap's key. */
  name: string;
}

/** Each file once, since several sources may be parts of one journal. */
export async function journalParts(sources: Streamed[]): Promise<JournalPart[]> {
  const parts = new Map<string, JournalPart>();
  for (const { use, files } of sources) {
    const { source } = use;
    const field = formatPath(use.path);
    for (const file of files) {
      const label = source.file ? file : withoutFinalComma(sourceName(source));
      const name = source.url?.replace(/[?#].*/, "") ?? source.configMapKeyRef?.key ?? file;
      const real = await realpath(file);
      if (!parts.has(real)) parts.set(real, { file, field, label, name });
    }
  }
  return [...parts.values()];
}

/** The first number proves nothing: Heritrix's `forgetAllButLatest` merges the earlier parts into the latest. */
function missingCheckpoints(parts: JournalPart[]): string[] {
  const journals = Map.groupBy(parts, ({ name }) => parsePartName(name).journal);
  return [...journals].flatMap(([journal, own]) => {
    const gaps = gapsIn(own.flatMap(({ name }) => parsePartName(name).number ?? []));
    const effect = "Unless the crawl was idle then, what it fetched is fetched again, and what it queued is left out";
    return gaps ? `${own[0]?.field}: ${journal} has no part for checkpoint ${gaps}. ${effect}` : [];
  });
}

async function missingShards(parts: JournalPart[]): Promise<string[]> {
  const read = new Set(await Promise.all(parts.map(({ file }) => realpath(file))));
  const crawls = Map.groupBy(parts, ({ file }) => /^(.*)\/shard-\d+\/logs\/[^/]+$/.exec(file)?.[1]);
  const warnings: string[] = [];
  for (const [crawl, [{ field = "" } = {}]] of crawls) {
    if (!crawl) continue;
    // Folders that no source names need not be readable.
    const shards = await shardsIn(crawl).catch(() => []);
    const unread: number[] = [];
    for (const shard of shards) {
      const [first] = await journalsIn(join(crawl, `shard-${shard}/logs`)).catch(() => []);
      if (first && !read.has(await realpath(first))) unread.push(shard);
    }
    if (unread.length > 0)
      warnings.push(`${field}: the journal of shard ${unread.join(", ")} is not read. To read all, name ${crawl}`);
    const gaps = gapsIn([-1, ...shards]);
    if (gaps) warnings.push(`${field}: ${crawl} has no folder for shard ${gaps}`);
  }
  return warnings;
}

export async function missingParts(parts: JournalPart[]): Promise<string[]> {
  return [...missingCheckpoints(parts), ...(await missingShards(parts))];
}
