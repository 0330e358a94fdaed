import { addCounters, type Counters, NO_PROGRESS } from "../../crds/control.ts";
import type { Alert } from "../limits/time-guard.ts";
import type { Committer } from "../storage/committer.ts";
import { keys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { counterFor } from "../uri/status-codes.ts";
import { addBreakdown, type Breakdown } from "./breakdown.ts";

const MAX_SEED_FAILURES = 10;
const MAX_ALERTS = 20;

export interface Totals {
  counters: Counters;
  /** Time spent crawling, without pauses and downtime. */
  crawlingMs: number;
  seedFailures: string[];
  /** Messages by key. */
  alerts: Record<string, string>;
  breakdown: Breakdown;
}

export function emptyTotals(): Totals {
  return { counters: { ...NO_PROGRESS }, crawlingMs: 0, seedFailures: [], alerts: {}, breakdown: {} };
}

/** The shard's totals, committed together with the work that they count. */
export class ShardStats {
  readonly live: Totals;
  committed: Totals;
  /** Downloaded by this process, which a resize or a restore does not move. */
  fetchedBytes = 0;
  fetched = 0;
  private runningSince: number | undefined;

  constructor(store: Store, committer: Committer) {
    this.live = store.get(keys.stats) ?? emptyTotals();
    this.committed = structuredClone(this.live);
    committer.onSeal(() => {
      this.setRunning(this.runningSince !== undefined);
      const sealed = structuredClone(this.live);
      store.put(keys.stats, sealed);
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
    this.fetchedBytes += bytes;
    if (status > 0) this.fetched++;
  }

  saved(how: "duplicate" | "notModified", bytes: number): void {
    this.live.counters[how === "duplicate" ? "duplicates" : how]++;
    this.live.counters[`${how}Bytes`] += bytes;
  }

  /** Empties the totals of a shard that retires, and gives what they were. */
  handOver(): Totals {
    const totals = structuredClone(this.live);
    Object.assign(this.live, emptyTotals(), { crawlingMs: totals.crawlingMs });
    return totals;
  }

  takeOver({ counters, seedFailures, breakdown }: Totals): void {
    addBreakdown(this.live.breakdown, breakdown);
    this.live.counters = addCounters(this.live.counters, counters);
    this.live.seedFailures = [...this.live.seedFailures, ...seedFailures].slice(0, MAX_SEED_FAILURES);
  }

  /** Says whether the alert is new. */
  raise({ key, message }: Alert): boolean {
    const { alerts } = this.live;
    if (key in alerts) return false;
    if (Object.keys(alerts).length < MAX_ALERTS) alerts[key] = message;
    return true;
  }

  seedFailed(url: string, cause: string): void {
    const { seedFailures } = this.live;
    const line = `seed ${url}: ${cause}`;
    if (seedFailures.length < MAX_SEED_FAILURES && !seedFailures.includes(line)) seedFailures.push(line);
  }
}
