import type { Committer } from "../storage/committer.ts";
import { keys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { type Delivery, type StoredDelivery, toStored } from "./delivery.ts";

/** Well under NATS's default limit of 1 MB a message. */
const BATCH_BYTES = 128 << 10;
/** With this many deliveries unconfirmed, the shard stops making more. */
const MAX_BACKLOG = 200_000;
/** Holds the number of a delivery that is withdrawn. Every release takes it, as an entry that nothing reads. */
const VOID: StoredDelivery = { key: "~void", value: 0 };

/** Deliveries are numbered for each pair of shards. Each list is indexed by the other shard. */
export interface MailState {
  generation: number;
  sent: number[];
  /** Of those sent, how many the receiver has committed. */
  confirmed: number[];
  received: number[];
}

export function emptyMail(generation: number): MailState {
  return { generation, sent: [], confirmed: [], received: [] };
}

function add(counts: number[], shard: number, amount: number): void {
  while (counts.length <= shard) counts.push(0);
  counts[shard] = (counts[shard] ?? 0) + amount;
}

function sizeOf(delivery: Delivery): number {
  if (delivery.kind !== "uri" || delivery.uri.request) return JSON.stringify(delivery).length;
  const { url, via = "", source = "", trail } = delivery.uri;
  return url.length + via.length + source.length + (trail ? JSON.stringify(trail).length : 0) + 100;
}

/**
 * The durable side of the handoff. A batch is committed with the work that made it and kept until its receiver has
 * committed it too, so whatever carries it may lose, repeat or reorder it.
 */
export class Mailbox {
  committed: MailState;
  private live: MailState;
  private readonly store: Store;
  private readonly unsealed = new Map<number, { deliveries: StoredDelivery[]; bytes: number }>();

  /** For each shard, the number of the last delivery with a URI of a patch. */
  private readonly lastOfPatch = new Map<number, number>();

  constructor(store: Store, committer: Committer) {
    this.store = store;
    this.live = store.get(keys.mailbox) ?? emptyMail(0);
    this.committed = structuredClone(this.live);
    committer.onSeal(() => {
      for (const to of this.unsealed.keys()) this.closeBatch(to);
      const sealed = structuredClone(this.live);
      return () => (this.committed = sealed);
    });
  }

  get generation(): number {
    return this.live.generation;
  }

  get congested(): boolean {
    return this.live.sent.reduce((sum, sent, to) => sum + sent - this.confirmedBy(to), 0) > MAX_BACKLOG;
  }

  get sendsPatch(): boolean {
    return [...this.lastOfPatch].some(([to, number]) => this.confirmedBy(to) < number);
  }

  confirmedBy(to: number): number {
    return this.live.confirmed[to] ?? 0;
  }

  /** Starts the numbering again after a resize, at the end of which everything sent had been received. */
  enter(generation: number): void {
    if (generation === this.live.generation) return;
    this.live.sent.forEach((sent, to) => this.confirm(to, sent));
    this.live = emptyMail(generation);
    this.lastOfPatch.clear();
    this.save();
  }

  post(to: number, delivery: Delivery): void {
    const batch = this.unsealed.get(to) ?? { deliveries: [], bytes: 0 };
    this.unsealed.set(to, batch);
    batch.deliveries.push(toStored(delivery));
    batch.bytes += sizeOf(delivery);
    if (delivery.kind === "uri" && delivery.uri.patch)
      this.lastOfPatch.set(to, (this.live.sent[to] ?? 0) + batch.deliveries.length);
    if (batch.bytes >= BATCH_BYTES) this.closeBatch(to);
    this.save();
  }

  /** The batch that follows `first` deliveries to a shard. */
  batch(to: number, first: number): StoredDelivery[] {
    const deliveries = this.store.get<StoredDelivery[]>(keys.outbox(to, first));
    if (!deliveries) throw new Error(`the outbox is damaged: batch ${first} for shard ${to} is missing`);
    return deliveries;
  }

  /** For a receiver that would drop a batch's claims: grants them here instead. */
  withdrawClaims(to: number, first: number, receive: (verdict: Delivery) => void): void {
    const key = keys.outbox(to, first);
    const deliveries = this.batch(to, first);
    const isClaim = ({ claim, granted }: StoredDelivery): boolean => claim !== undefined && granted === undefined;
    const claims = deliveries.filter(isClaim).flatMap(({ claim }) => claim ?? []);
    if (claims.length > 0)
      this.store.put(
        key,
        deliveries.map((one) => (isClaim(one) ? VOID : one)),
      );
    for (const claim of claims) receive({ kind: "hostVerdict", claim, granted: true });
  }

  /** Not until a withdrawal is committed, or a kill would bring back claims that count as received. */
  maySend(to: number, first: number): boolean {
    return this.store.isCommitted(keys.outbox(to, first));
  }

  /** Drops the batches that a receiver's durable mark covers. */
  confirm(to: number, mark: number): void {
    while (this.confirmedBy(to) < Math.min(mark, this.live.sent[to] ?? 0)) {
      const first = this.confirmedBy(to);
      add(this.live.confirmed, to, this.batch(to, first).length);
      this.store.remove(keys.outbox(to, first));
      this.save();
    }
  }

  /** Counts a batch as received if it is the next from its sender. The caller must then apply it, in this turn. */
  accept(from: number, first: number, count: number): boolean {
    if (first !== (this.live.received[from] ?? 0)) return false;
    add(this.live.received, from, count);
    this.save();
    return true;
  }

  private closeBatch(to: number): void {
    const deliveries = this.unsealed.get(to)?.deliveries ?? [];
    this.unsealed.delete(to);
    this.store.put(keys.outbox(to, this.live.sent[to] ?? 0), deliveries);
    add(this.live.sent, to, deliveries.length);
  }

  private save(): void {
    this.store.put(keys.mailbox, this.live);
  }
}
