import type { HostRecord } from "../frontier/host-queue.ts";
import type { CrawlServices } from "../shard/crawl-services.ts";
import type { ShardState } from "../shard/shard-state.ts";
import { keys, parseKey, partitionPrefix } from "../storage/keys.ts";
import { ownersOf } from "../uri/partition.ts";

const ENTRIES_A_STEP = 20_000;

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
  private readonly state: ShardState;
  private readonly resize: Resize;
  private readonly leaving: { prefix: string; to: number; from: string }[];
  done = false;

  constructor(state: ShardState, resize: Resize) {
    this.state = state;
    this.resize = resize;
    const before = ownersOf(resize.from);
    this.leaving = ownersOf(resize.to).flatMap((to, partition) =>
      before[partition] === resize.index && to !== resize.index
        ? [{ prefix: partitionPrefix(partition), to, from: "" }]
        : [],
    );
  }

  step(): void {
    const { folder, mailbox, stats } = this.state;
    if (this.done || mailbox.congested) return;
    let budget = ENTRIES_A_STEP;
    for (let partition; (partition = this.leaving.at(-1)); this.leaving.pop()) {
      for (const [rest, value] of folder.store.scan(partition.prefix, partition.from)) {
        partition.from = rest;
        if (budget-- === 0 || folder.committer.behind) return;
        const key = partition.prefix + rest;
        mailbox.post(partition.to, { key, value });
        folder.store.remove(key);
        const { queued, scheduled } = parseKey(key);
        if (queued) stats.queue(-1);
        if (scheduled) stats.live.counters.scheduled--;
      }
    }
    this.sendTheRest();
    this.done = true;
  }

  /** What belongs to no partition: a retiring shard's totals, and the scope that new shards have not heard of. */
  private sendTheRest(): void {
    const { folder, mailbox, stats, archive } = this.state;
    const { index, from, to } = this.resize;
    if (index >= to) {
      mailbox.post(0, { totals: stats.handOver() });
      archive.closeFiles();
    }
    if (index !== 0) return;
    for (const [seedMove] of folder.store.scan(keys.seedMove)) {
      for (let shard = from; shard < to; shard++) mailbox.post(shard, { seedMove });
    }
  }
}

/** The other end of a move. */
export function receiveEntry(
  { folder, stats }: ShardState,
  { frontier: { scheduler }, revisitQueue }: CrawlServices,
  key: string,
  value: unknown,
): void {
  const { queued, scheduled, host } = parseKey(key);
  folder.store.put(key, value);
  if (queued) stats.queue(1);
  if (scheduled) revisitQueue.noteAdded(key);
  if (host === undefined) return;
  delete (value as HostRecord).inLine;
  const queue = scheduler.queueOf(host);
  if (queue.length > 0) scheduler.schedule(queue);
}
