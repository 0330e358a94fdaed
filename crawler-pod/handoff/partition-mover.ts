import type { Books } from "../books.ts";
import type { HostRecord } from "../frontier/host-queue.ts";
import { keys, parseKey, partitionPrefix } from "../frontier/keys.ts";
import { ownersOf } from "../uri/partition.ts";
import type { Stages } from "../visit/stages.ts";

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
  private readonly books: Books;
  private readonly resize: Resize;
  private readonly leaving: { prefix: string; to: number; from: string }[];
  done = false;

  constructor(books: Books, resize: Resize) {
    this.books = books;
    this.resize = resize;
    const before = ownersOf(resize.from);
    this.leaving = ownersOf(resize.to).flatMap((to, partition) =>
      before[partition] === resize.index && to !== resize.index
        ? [{ prefix: partitionPrefix(partition), to, from: "" }]
        : [],
    );
  }

  step(): void {
    const { folder, mailbox, tally } = this.books;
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
        if (queued) tally.queue(-1);
        if (scheduled) tally.live.counters.scheduled--;
      }
    }
    this.sendTheRest();
    this.done = true;
  }

  /** What belongs to no partition: a retiring shard's totals, and the scope that new shards have not heard of. */
  private sendTheRest(): void {
    const { folder, mailbox, tally, archive } = this.books;
    const { index, from, to } = this.resize;
    if (index >= to) {
      mailbox.post(0, { totals: tally.handOver() });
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
  { folder, tally }: Books,
  { frontier: { rota }, calendar }: Stages,
  key: string,
  value: unknown,
): void {
  const { queued, scheduled, host } = parseKey(key);
  folder.store.put(key, value);
  if (queued) tally.queue(1);
  if (scheduled) calendar.noteAdded(key);
  if (host === undefined) return;
  delete (value as HostRecord).inLine;
  const queue = rota.queueOf(host);
  if (queue.length > 0) rota.enlist(queue);
}
