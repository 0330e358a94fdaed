import { type Counters, NO_PROGRESS } from "../../crds/control.ts";
import type { Committer } from "../commit/committer.ts";
import type { Store } from "../commit/store.ts";
import { keys } from "../frontier/keys.ts";
import { counterFor } from "../uri/status-codes.ts";

const MAX_SEED_FAILURES = 10;

export interface Totals {
  counters: Counters;
  /** Time spent crawling, without pauses and downtime. */
  crawlingMs: number;
  seedFailures: string[];
}

/** The shard's totals, committed together with the work that they count. */
export class Tally {
  readonly live: Totals;
  committed: Totals;
  private runningSince: number | undefined;

  constructor(store: Store, committer: Committer) {
    this.live = store.get(keys.tally) ?? { counters: { ...NO_PROGRESS }, crawlingMs: 0, seedFailures: [] };
    this.committed = structuredClone(this.live);
    committer.onSeal(() => {
      this.setRunning(this.runningSince !== undefined);
      const sealed = structuredClone(this.live);
      store.put(keys.tally, sealed);
      return () => (this.committed = sealed);
    });
  }

  get crawlingMs(): number {
    return this.live.crawlingMs + (this.runningSince === undefined ? 0 : performance.now() - this.runningSince);
  }

  setRunning(running: boolean): void {
    this.live.crawlingMs = this.crawlingMs;
    this.runningSince = running ? performance.now() : undefined;
  }

  queue(count: number): void {
    this.live.counters.discovered += count;
    this.live.counters.queued += count;
  }

  finish(status: number, bytes: number): void {
    this.live.counters.discovered++;
    this.live.counters[counterFor(status)]++;
    this.live.counters.bytes += bytes;
  }

  seedFailed(url: string, cause: string): void {
    const { seedFailures } = this.live;
    const line = `seed ${url}: ${cause}`;
    if (seedFailures.length < MAX_SEED_FAILURES && !seedFailures.includes(line)) seedFailures.push(line);
  }
}
