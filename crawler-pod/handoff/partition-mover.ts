import type { ArchiveWriter } from "../archive/archive-writer.ts";
import type { Frontier } from "../frontier/frontier.ts";
import type { HostRecord } from "../frontier/host/host.ts";
import type { RevisitQueue } from "../history/revisit-queue.ts";
import type { RenderQueue, RenderTask } from "../renders/render-queue.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import { keys, parseKey, parseQueued, partitionPrefix } from "../storage/keys.ts";
import type { ShardFolder } from "../storage/shard-folder.ts";
import type { Store } from "../storage/store.ts";
import { ownersOf } from "../uri/partition.ts";
import type { Mailbox } from "./mailbox.ts";

const ENTRIES_A_STEP = 20_000;

interface MoveSource {
  folder: Pick<ShardFolder, "store" | "committer">;
  mailbox: Mailbox;
  stats: ShardStats;
  archive: Pick<ArchiveWriter, "closeFiles">;
  /** Called before a host's record is removed. */
  onHostLeaving: (host: string) => void;
  frontier: Pick<Frontier, "countQueued">;
  renders: Pick<RenderQueue, "letGo">;
}

interface MoveTarget {
  store: Store;
  stats: ShardStats;
  frontier: Pick<Frontier, "adopt" | "countQueued">;
  revisitQueue: RevisitQueue;
  renders: Pick<RenderQueue, "adopt">;
}

export interface Resize {
  index: number;
  from: number;
  to: number;
}

/**
 * Sends the partitions that a resize gives to other shards. Each entry goes from the store to the outbox in one
 * commit, so a kill at any moment leaves it in exactly one place, and the move simply starts over with what is left.
 */
export class PartitionMover {
  private readonly source: MoveSource;
  private readonly resize: Resize;
  private readonly leaving: { prefix: string; to: number; from: string }[];
  done = false;

  constructor(source: MoveSource, resize: Resize) {
    this.source = source;
    this.resize = resize;
    const before = ownersOf(resize.from);
    this.leaving = ownersOf(resize.to).flatMap((to, partition) =>
      before[partition] === resize.index && to !== resize.index
        ? [{ prefix: partitionPrefix(partition), to, from: "" }]
        : [],
    );
  }

  step(): void {
    const { folder, mailbox, stats } = this.source;
    if (this.done || mailbox.congested) return;
    let budget = ENTRIES_A_STEP;
    for (const partition of this.leaving.toReversed()) {
      for (const [rest, value] of folder.store.scan(partition.prefix, partition.from)) {
        partition.from = rest;
        if (budget-- === 0 || folder.committer.behind) return;
        const key = partition.prefix + rest;
        mailbox.post(partition.to, { kind: "entry", key, value });
        const { queued, scheduled, render, host } = parseKey(key);
        if (render) this.source.renders.letGo(value as RenderTask);
        if (host !== undefined) this.source.onHostLeaving(host);
        folder.store.remove(key);
        if (queued) stats.queue(-1);
        if (queued) this.source.frontier.countQueued(parseQueued(key).lane, -1);
        if (scheduled) stats.scheduleRevisits(-1);
      }
      this.leaving.pop();
    }
    this.sendTheRest();
    this.done = true;
  }

  /** What belongs to no partition: a retiring shard's totals, and the scope that new shards have not heard of. */
  private sendTheRest(): void {
    const { folder, mailbox, stats, archive } = this.source;
    const { index, from, to } = this.resize;
    if (index >= to) {
      mailbox.post(0, { kind: "totals", totals: stats.handOver() });
      archive.closeFiles();
    }
    if (index !== 0) return;
    for (const [seedMove] of folder.store.scan(keys.seedMove)) {
      for (let shard = from; shard < to; shard++) mailbox.post(shard, { kind: "seedMove", seedMove });
    }
  }
}

/** The other end of a move. */
export function receiveEntry(
  { store, stats, frontier, revisitQueue, renders }: MoveTarget,
  key: string,
  value: unknown,
): void {
  const { queued, scheduled, render, host } = parseKey(key);
  if (render) return renders.adopt(value as RenderTask);
  if (host !== undefined) return frontier.adopt(host, value as HostRecord);
  store.put(key, value);
  if (queued) stats.queue(1);
  if (queued) frontier.countQueued(parseQueued(key).lane, 1);
  if (scheduled) revisitQueue.noteAdded(key);
}
