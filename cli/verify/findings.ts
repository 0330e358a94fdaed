import type { Counts, Damage, Progress } from "./verification.ts";

const MAX_LISTED = 1000;
const MAX_LISTED_OF_A_FILE = 10;
const MAX_MESSAGE_LENGTH = 1000;

/** Collects what a verification finds. It counts all damage, and keeps a bounded part. */
export class Findings {
  readonly counts: Counts = {
    shards: 0,
    files: 0,
    filesInBucket: 0,
    checksums: 0,
    bytes: 0,
    records: 0,
    indexLines: 0,
    logLines: 0,
    revisits: 0,
  };
  readonly damage: Damage[] = [];
  readonly notes = new Set<string>();
  damageTotal = 0;
  totalBytes = 0;
  private readonly listed = new Map<string, number>();

  get progress(): Progress {
    const { bytes, records } = this.counts;
    return { bytes, totalBytes: Math.max(bytes, this.totalBytes), records };
  }

  add(damage: Damage): void {
    const key = `${damage.crawl} ${damage.file}`;
    const listed = this.listed.get(key) ?? 0;
    this.damageTotal++;
    if (listed === MAX_LISTED_OF_A_FILE || this.damage.length === MAX_LISTED) return;
    this.listed.set(key, listed + 1);
    this.damage.push({ ...damage, message: damage.message.slice(0, MAX_MESSAGE_LENGTH) });
  }
}
