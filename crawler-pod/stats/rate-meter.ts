import type { Counters } from "../../crds/control.ts";

const WINDOW_MS = 20_000;

interface Sample {
  time: number;
  counters: Counters;
}

/** Download rates over the last seconds. */
export class RateMeter {
  private samples: Sample[] = [];

  sample(counters: Counters, time: number): void {
    this.samples = [...this.samples.filter((old) => time - old.time <= WINDOW_MS), { time, counters }];
  }

  perSecond(counter: "downloaded" | "bytes"): number {
    const first = this.samples[0];
    const last = this.samples.at(-1);
    if (!first || !last || first.time === last.time) return 0;
    return ((last.counters[counter] - first.counters[counter]) * 1000) / (last.time - first.time);
  }
}
