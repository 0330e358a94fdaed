import type { Directive } from "../../crds/control.ts";
import type { PartitionBy } from "../../crds/crawl-job.ts";
import { copyHistory } from "../history/copy-history.ts";
import { History } from "../history/history.ts";
import { noteEarlierJob } from "../history/history-warnings.ts";
import { HostKeys, keys } from "../storage/keys.ts";
import { ARCHIVE_FOLDERS, INDEX_FOLDER } from "../storage/layout.ts";
import type { Store } from "../storage/store.ts";
import { ownersOf, partitionOf } from "../uri/partition.ts";
import { hostOf } from "../uri/url-parts.ts";
import { type ArcImport, importArcs } from "./import-arcs.ts";
import { type ShardSource, siblingOf, SourceFiles } from "./source-files.ts";

const GROUP = 20_000;

export interface Restoring {
  directive: Directive;
  index: number;
  /** The folder or pod that holds this shard's part of the state. */
  source: ShardSource;
  signal: AbortSignal;
}

async function hasIndexOrWarc(files: SourceFiles): Promise<boolean> {
  return (await files.list(INDEX_FOLDER)).length + (await files.list(ARCHIVE_FOLDERS.WARC)).length > 0;
}

/** Fills an empty store for a job that is deduplicated against another. `copy` is a copy of that job's state. */
export async function takeHistory(copy: string, next: Store, restoring: Restoring): Promise<void> {
  const { directive, index, source, signal } = restoring;
  const earlier = await copyHistory(copy, next);
  const partitionBy = next.get<PartitionBy>(keys.partitionBy) ?? "Host";
  const owners = ownersOf(directive.shards);
  const target: ArcImport = {
    history: new History(next, new HostKeys(partitionBy)),
    owns: (url) => owners[partitionOf(hostOf(url), partitionBy)] === index,
    noted: async () => (next.changes >= GROUP ? next.seal()() : undefined),
  };
  let archived = earlier.archived;
  const unreadable: string[] = [];
  // Archives stay where they were written, so after a resize any volume may have those of this shard's hosts.
  for (let shard = 0; shard < Math.max(earlier.volumes, directive.shards); shard++) {
    const files = new SourceFiles(shard === index ? source : siblingOf(source, shard), signal);
    const found = await importArcs(files, target);
    unreadable.push(...found.unreadable);
    archived ||= found.any || (await hasIndexOrWarc(files));
  }
  noteEarlierJob(next, {
    job: directive.restore?.job ?? "",
    archived,
    unreadable: { count: unreadable.length, example: unreadable[0] },
  });
}
