import { messageOf, printable } from "../../crds/values/input-error.ts";
import { SLOW_MS, SlowCalls } from "./slow-calls.ts";
import { TIMED_OUT, within } from "./time-limit.ts";

const LIMIT_MS = 250;
/** Items are begun for this long under one time limit, so that each has most of it. */
const SLICE_MS = 50;
/** The time for slow calls in one list on the main thread, where every host waits for them. */
const BUDGET_MS = 500;

/** Thrown at the first guarded call for a list, so that its item is begun again under the list's time limit. */
const NEEDS_LIMIT = new Error("a guarded call needs a time limit");

/** Something wrong that the crawl goes on despite. A later one with the same key adds nothing new. */
export interface Alert {
  key: string;
  message: string;
}

/** Runs users' patterns and conditions, whose time crawled text controls, so that none can hold up its thread. */
export class TimeGuard {
  /** Called as a list is worked through. Many quick calls may take long together, which is no hang. */
  onProgress: () => void = () => undefined;
  private readonly alerts = new Map<string, Alert>();
  private slow: SlowCalls | undefined;
  private inList = false;
  private underLimit = false;

  /** The function returned gives undefined if `step` is cut off or throws. */
  guard<A, R>(place: string, step: (input: A) => R, describe: (input: A) => string): (input: A) => R | undefined {
    let ranAway = false;
    return (input) => {
      const { slow } = this;
      if (this.inList && !slow) throw NEEDS_LIMIT;
      const suspect = ranAway || slow?.restricts(place);
      const limitMs = suspect || slow?.overBudget ? SLOW_MS : LIMIT_MS;
      const start = performance.now();
      try {
        if (!suspect || !slow?.excludes(place, () => describe(input).length)) {
          let result = this.underLimit && !suspect ? step(input) : within(limitMs, () => step(input));
          // Collecting garbage can use up so short a limit, and all texts of this length would be given up for that.
          if (result === TIMED_OUT && limitMs === SLOW_MS && slow?.isShortest(place, describe(input).length))
            result = within(limitMs, () => step(input));
          if (result !== TIMED_OUT) return result;
          ranAway = true;
          slow?.noteCutOff(place, limitMs, describe(input).length);
          this.alert(place, `takes too long, and is passed over where it does, as for ${describe(input)}`);
        }
      } catch (error) {
        this.alert(place, `failed for ${describe(input)}: ${messageOf(error)}`);
      } finally {
        slow?.noteEnded(place, start);
      }
      return undefined;
    };
  }

  /** For all that is asked about one URI. `step` may be run more than once, and must catch no errors. */
  batch<T>(step: () => T): T {
    return this.map([undefined], step)[0] as T;
  }

  /** A time limit costs as much as a thousand matches, so there is none until an item makes a guarded call. */
  map<A, R>(items: A[], step: (item: A) => R, budgetMs = BUDGET_MS): R[] {
    if (this.inList) return items.map((item) => step(item));
    const results: R[] = [];
    this.inList = true;
    try {
      for (const item of items) {
        results.push(step(item));
        this.onProgress();
      }
      return results;
    } catch (error) {
      if (error !== NEEDS_LIMIT) throw error;
      return results.concat(this.mapUnderLimit(items.slice(results.length), step, budgetMs));
    } finally {
      this.inList = false;
    }
  }

  alert(place: string, cause: string): void {
    this.alerts.set(place, { key: place, message: `${place}: ${printable(cause, 400)}` });
  }

  takeAlerts(): Alert[] {
    const alerts = [...this.alerts.values()];
    this.alerts.clear();
    return alerts;
  }

  /** Items share a limit. Only one that reaches it is run again, with a limit for each call, which finds the fault. */
  private mapUnderLimit<A, R>(items: A[], step: (item: A) => R, budgetMs: number): R[] {
    const results: R[] = [];
    const takeNext = (): void => void results.push(step(items[results.length] as A));
    const slice = (): void => {
      const end = performance.now() + SLICE_MS;
      while (results.length < items.length && performance.now() < end) takeNext();
    };
    this.slow = new SlowCalls(budgetMs);
    try {
      while (results.length < items.length) {
        this.underLimit = true;
        const outcome = within(LIMIT_MS, slice);
        this.underLimit = false;
        if (outcome === TIMED_OUT && results.length < items.length) takeNext();
        this.onProgress();
        if (results.length < items.length) this.slow.resample();
      }
    } finally {
      this.underLimit = false;
      this.slow = undefined;
    }
    return results;
  }
}
