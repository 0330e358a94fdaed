import { addCounters, type Counters, NO_PROGRESS } from "../../crds/control.ts";
import { FETCHED_LATER, isSeedFetchedLine, seedFetchedLine, seedLineStart } from "../../crds/fetched-later.ts";
import type { FailureGroup, Results } from "../../crds/results.ts";
import { mergeTraps, type Trap } from "../../crds/trap-reports.ts";
import { printable } from "../../crds/values/input-error.ts";
import type { Alert } from "../limits/time-guard.ts";
import type { Committer } from "../storage/committer.ts";
import { keys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { counterFor } from "../uri/status-codes.ts";
import { addBreakdown, type Breakdown, countIn, type Group } from "./breakdown.ts";
import { addCount, type CauseCounts, countCause, plainCause } from "./causes.ts";
import { RecentFetches } from "./recent-fetches.ts";
import { addResults, addSeedRedirects, emptyResults, resultsFrom } from "./results.ts";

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
  /** The first release stored neither of these. */
  results?: Results;
  /** Messages by URL, for the first few seeds that have failed and will be tried again. */
  failingSeeds?: Record<string, string>;
}

function completed(totals: Totals): Required<Totals> {
  return {
    ...totals,
    results: totals.results ?? resultsFrom(totals.breakdown),
    failingSeeds: totals.failingSeeds ?? {},
  };
}

export function emptyTotals(): Required<Totals> {
  const counters = { ...NO_PROGRESS };
  return {
    counters,
    crawlingMs: 0,
    seedFailures: [],
    alerts: {},
    breakdown: {},
    results: emptyResults(),
    failingSeeds: {},
  };
}

/** The shard's totals, committed together with the work that they count. */
export class ShardStats {
  committed: Required<Totals>;
  readonly recentFetches = new RecentFetches();
  /** Downloaded by this process, which a resize or a restore does not move. */
  fetchedBytes = 0;
  fetched = 0;
  private readonly totals: Required<Totals>;
  private runningSince: number | undefined;

  constructor(store: Store, committer: Committer) {
    this.totals = completed(store.get(keys.stats) ?? emptyTotals());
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

  countPage(): void {
    this.totals.results.pages++;
  }

  countRender(fault: string | undefined): void {
    const { results } = this.totals;
    results.rendered = (results.rendered ?? 0) + 1;
    if (fault === undefined) return;
    results.renderFaults ??= {};
    countCause(results.renderFaults, fault);
  }

  /** Gives the name that it is counted under. */
  countFailure(group: FailureGroup, cause: string): string {
    return countCause(this.totals.results[group], cause);
  }

  /** Takes failures back, by the names that they were counted under, here or on another shard. */
  uncountFailures(group: FailureGroup, counts: CauseCounts = {}): void {
    const sum = this.totals.results[group];
    for (const [name, count] of Object.entries(counts)) {
      addCount(sum, name, -count);
      if (group === "failures") addCount(sum, FETCHED_LATER, count);
    }
  }

  /** One of the failures with this cause, if this shard has counted any. */
  oneCounted(group: FailureGroup, cause: string): CauseCounts | undefined {
    const name = plainCause(cause);
    return (this.totals.results[group][name] ?? 0) > 0 ? { [name]: 1 } : undefined;
  }

  countTrap(trap: Trap): void {
    const { results } = this.totals;
    results.traps = mergeTraps([...(results.traps ?? []), trap]);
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

  takeOver(totals: Totals): void {
    const { counters, seedFailures, breakdown, results } = completed(totals);
    addResults(this.totals.results, results);
    addBreakdown(this.totals.breakdown, breakdown);
    this.totals.counters = addCounters(this.totals.counters, counters);
    const lines = [...this.totals.seedFailures, ...seedFailures];
    this.totals.seedFailures = lines.filter((line, place) => place < MAX_SEED_FAILURES || isSeedFetchedLine(line));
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

  seedFailing(url: string, cause: string): void {
    const { failingSeeds } = this.totals;
    if (Object.keys(failingSeeds).length < MAX_SEED_FAILURES)
      failingSeeds[url] ??= `seed ${url}: ${cause}. It will be tried again`;
  }

  /** For seeds that have ended, or have gone to another shard. */
  clearFailingSeeds(isOver: (url: string) => boolean): void {
    const { failingSeeds } = this.totals;
    for (const url in failingSeeds) if (isOver(url)) delete failingSeeds[url];
  }

  seedRedirected(url: string, target: string | undefined): void {
    const to = target ? `, to ${printable(target, 200)}` : "";
    addSeedRedirects(this.totals.results, [`seed ${printable(url, 200)}: it only redirects${to}`]);
  }

  /** Says whether the warnings have room for it. */
  seedFailed(url: string, cause: string): boolean {
    const { seedFailures } = this.totals;
    const line = seedLineStart(url) + cause;
    if (seedFailures.length < MAX_SEED_FAILURES && !seedFailures.includes(line)) seedFailures.push(line);
    return seedFailures.includes(line);
  }

  listedCauseOf(url: string): string | undefined {
    const start = seedLineStart(url);
    return this.totals.seedFailures.find((line) => line.startsWith(start))?.slice(start.length);
  }

  unlistSeed(url: string): void {
    this.totals.seedFailures = this.totals.seedFailures.filter((line) => !line.startsWith(seedLineStart(url)));
  }

  /** For a seed that is in the warnings of another shard, which had it before a resize. */
  seedFetchedHere(url: string): void {
    this.totals.seedFailures.push(seedFetchedLine(url));
  }
}
