import { messageOf, printable } from "../../crds/values/input-error.ts";
import { TIMED_OUT, within } from "./time-limit.ts";

const LIMIT_MS = 250;
/** For one that has run away before, so that a page with a thousand such links is still read in seconds. */
const SHORT_LIMIT_MS = 5;

/** After this many in one document, it is passed over for the rest of that. */
const MAX_CUT_OFFS = 100;
/** Items that share one time limit. */
const BATCH = 200;

/** Something wrong that the crawl goes on despite. A later one with the same key adds nothing new. */
export interface Alert {
  key: string;
  message: string;
}

/** Runs users' patterns and conditions, whose time crawled text controls, so that none can hold up its thread. */
export class TimeGuard {
  private readonly alerts = new Map<string, Alert>();
  /** How often each has been cut off, while one document is read. */
  private cutOffs: Map<string, number> | undefined;
  private armed = false;
  private inBatch = false;

  /** The function returned gives undefined if `step` is cut off or throws. */
  guard<A, R>(place: string, step: (input: A) => R, describe: (input: A) => string): (input: A) => R | undefined {
    this.armed = true;
    let ranAway = false;
    return (input) => {
      const cutOffs = this.cutOffs?.get(place) ?? 0;
      if (cutOffs === MAX_CUT_OFFS) return undefined;
      try {
        const result =
          this.inBatch && !ranAway ? step(input) : within(ranAway ? SHORT_LIMIT_MS : LIMIT_MS, () => step(input));
        if (result !== TIMED_OUT) return result;
        ranAway = true;
        this.cutOffs?.set(place, cutOffs + 1);
        this.alert(place, `takes too long, and is passed over where it does, as for ${describe(input)}`);
      } catch (error) {
        this.alert(place, `failed for ${describe(input)}: ${messageOf(error)}`);
      }
      return undefined;
    };
  }

  /** One time limit costs as much as many matches, so they share it. `step` is run again if it is reached. */
  batch<T>(step: () => T): T {
    if (!this.armed || this.inBatch) return step();
    this.inBatch = true;
    try {
      const result = within(LIMIT_MS, step);
      if (result !== TIMED_OUT) return result;
    } finally {
      this.inBatch = false;
    }
    return step();
  }

  /** For the links of one document. `step` may be run twice for an item. */
  map<A, R>(items: A[], step: (item: A) => R): R[] {
    const results: R[] = [];
    this.cutOffs = new Map();
    for (let start = 0; start < items.length; start += BATCH) {
      results.push(...this.batch(() => items.slice(start, start + BATCH).map(step)));
    }
    this.cutOffs = undefined;
    return results;
  }

  alert(place: string, cause: string): void {
    this.alerts.set(place, { key: place, message: `${place}: ${printable(cause, 400)}` });
  }

  takeAlerts(): Alert[] {
    const alerts = [...this.alerts.values()];
    this.alerts.clear();
    return alerts;
  }
}
