import { addCounters, type Counters, NO_PROGRESS } from "../../crds/control.ts";
import type { Alert } from "../limits/time-guard.ts";
import type { Committer } from "../storage/committer.ts";
import { keys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { counterFor } from "../uri/status-codes.ts";
import { addBreakdown, type Breakdown, countIn, type Group } from "./breakdown.ts";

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
  committed: Totals;
  /** Downloaded by this process, which a resize or a restore does not move. */
  fetchedBytes = 0;
  fetched = 0;
  private readonly totals: Totals;
  private runningSince: number | undefined;

  constructor(store: Store, committer: Committer) {
    this.totals = store.get(keys.stats) ?? emptyTotals();
    this.committed = structuredClone(this.totals);
    committer.onSeal(() => {
      this.setRunning(this.runningSince !== undefined);
      const sealed = structuredClone(this.totals);
      store.put(keys.stats, sealed);
      return () => (this.committed = sealed);
    });
  }

  /** With what is not committed yet. */
  get live(): { readonly counters: Readonly<Counters>; readonly alerts: Readonly<Totals["alerts"]> } {
    return this.totals;
  }

  get crawlingMs(): number {
    return this.totals.crawlingMs + (this.runningSince === undefined ? 0 : performance.now() - this.runningSince);
  }

  setRunning(running: boolean): void {
    this.totals.crawlingMs = this.crawlingMs;
    this.runningSince = running ? performance.now() : undefined;
  }

  queue(count: number): void {
    this.totals.counters.discovered += count;
    this.totals.counters.queued += count;
  }

  scheduleRevisits(count: number): void {
    this.totals.counters.scheduled += count;
  }

  count(group: Group, name: string | number, amount: number): void {
    countIn(this.totals.breakdown, group, name, amount);
  }

  finish(status: number, bytes: number): void {
    this.totals.counters.discovered++;
    this.totals.counters[counterFor(status)]++;
    this.totals.counters.bytes += bytes;
    this.fetchedBytes += bytes;
    if (status > 0) this.fetched++;
  }

  deduplicated(how: "duplicate" | "notModified", bytes: number): void {
    this.totals.counters[how === "duplicate" ? "duplicates" : how]++;
    this.totals.counters[`${how}Bytes`] += bytes;
  }

  /** Empties the totals of a shard that retires, and gives what they were. */
  handOver(): Totals {
    const totals = structuredClone(this.totals);
    Object.assign(this.totals, emptyTotals(), { crawlingMs: totals.crawlingMs });
    return totals;
  }

  takeOver({ counters, seedFailures, breakdown }: Totals): void {
    addBreakdown(this.totals.breakdown, breakdown);
    this.totals.counters = addCounters(this.totals.counters, counters);
    this.totals.seedFailures = [...this.totals.seedFailures, ...seedFailures].slice(0, MAX_SEED_FAILURES);
  }

  /** Says whether the alert is new. */
  addAlert({ key, message }: Alert): boolean {
    const { alerts } = this.totals;
    if (key in alerts) return false;
    if (Object.keys(alerts).length < MAX_ALERTS) alerts[key] = message;
    return true;
  }

  removeAlert(key: string): void {
    delete this.totals.alerts[key];
  }

  seedFailed(url: string, cause: string): void {
    const { seedFailures } = this.totals;
    const line = `seed ${url}: ${cause}`;
    if (seedFailures.length < MAX_SEED_FAILURES && !seedFailures.includes(line)) seedFailures.push(line);
  }
}
