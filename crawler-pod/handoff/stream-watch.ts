import { SILENCE_MS } from "./sender.ts";

/** A sender repeats itself every few seconds, so a sound stream is never quiet for this long. */
const OVERDUE_MS = 10_000;

/**
 * Notices that a shard's stream has stopped carrying batches, from the marks of those who send to it. NATS does not
 * say: after one failed write, as on a full disk, a stream ignores every message until it is deleted.
 */
export class StreamWatch {
  private readonly awaited = new Map<number, { since: number; heardAt: number }>();
  private replacedAt = -Infinity;

  /** A shard that has been sending for a long time, during which nothing came from anyone. */
  overdue(now: number): number | undefined {
    for (const [from, { since, heardAt }] of this.awaited) {
      if (heardAt - since > OVERDUE_MS && now - heardAt < SILENCE_MS) return from;
    }
    return undefined;
  }

  handleMark(from: number, expectBatches: boolean, now: number): void {
    const last = this.awaited.get(from);
    const since = last && now - last.heardAt < SILENCE_MS ? last.since : now;
    if (expectBatches) this.awaited.set(from, { since, heardAt: now });
    else this.awaited.delete(from);
  }

  noteBatch(): void {
    this.awaited.clear();
  }

  /** Says yes once, and then gives the new stream as long as the old one had. */
  shouldReplace(now: number): boolean {
    if (this.overdue(now) === undefined || now - this.replacedAt < OVERDUE_MS) return false;
    this.replacedAt = now;
    return true;
  }
}
