import { crc32 } from "node:zlib";
import type { JournalPart } from "./journal-parts.ts";

const MAX_SAMPLE = 50_000;

/**
 * Finds the parts that have fetched what no part has queued, which shows that an earlier one is missing. A large journal
 * is judged by a sample. That is chosen by hash, so the order of the parts does not matter, and all shards agree.
 */
export class UnqueuedSuccesses {
  private readonly sample = new Map<number, JournalPart>();
  /** One URL in so many is sampled. */
  private step = 1;

  /** For every success, before the first call of `queued`. */
  fetched(url: string, part: JournalPart): void {
    const hash = crc32(url);
    if (hash % this.step === 0) this.sample.set(hash, part);
    if (this.sample.size <= MAX_SAMPLE) return;
    this.step *= 2;
    for (const kept of this.sample.keys()) if (kept % this.step !== 0) this.sample.delete(kept);
  }

  queued(url: string): void {
    this.sample.delete(crc32(url));
  }

  get parts(): Set<JournalPart> {
    return new Set(this.sample.values());
  }
}
