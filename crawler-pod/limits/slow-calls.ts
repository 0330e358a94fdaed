import { cpuMs } from "./time-limit.ts";

/** A call that takes longer than this is slow. */
export const SLOW_MS = 5;

/** Bounds what slow calls cost together, in one list of items. Quick ones are free, however many there are. */
export class SlowCalls {
  private readonly budgetMs: number;
  private spentMs = 0;
  /** The places that have been slow, each with the length of the shortest text on which it was cut off. */
  private readonly places = new Map<string, number>();
  private sample = { clock: performance.now(), cpu: cpuMs() };

  constructor(budgetMs: number) {
    this.budgetMs = budgetMs;
  }

  get overBudget(): boolean {
    return this.spentMs > this.budgetMs;
  }

  /** Whether a place has had its share of slow calls. */
  restricts(place: string): boolean {
    return this.overBudget && this.places.has(place);
  }

  /** Whether a call is not worth trying. Texts shorter than any that was cut off are the last to be given up. */
  excludes(place: string, length: () => number): boolean {
    const shortest = this.spentMs > 2 * this.budgetMs ? (this.places.get(place) ?? Infinity) : Infinity;
    return shortest < Infinity && (this.spentMs > 3 * this.budgetMs || length() >= shortest);
  }

  /** Whether the place has been cut off, but only on longer texts. */
  isShortest(place: string, length: number): boolean {
    const shortest = this.places.get(place) ?? Infinity;
    return shortest < Infinity && length < shortest;
  }

  /** For a call that began at `start` by the clock. Time in which it lacked a processor does not count. */
  noteEnded(place: string, start: number): void {
    const clock = performance.now();
    // A later sample means that it was cut off, and has been charged.
    if (clock - start < SLOW_MS || this.sample.clock > start) return;
    const cpu = cpuMs();
    const own = cpu - this.sample.cpu - (start - this.sample.clock);
    this.sample = { clock, cpu };
    if (own >= SLOW_MS) this.charge(place, own, Infinity);
  }

  noteCutOff(place: string, limitMs: number, length: number): void {
    this.resample();
    this.charge(place, limitMs, length);
  }

  /** Reading the processor's time costs more than a match, so it is done only now and then. */
  resample(): void {
    this.sample = { clock: performance.now(), cpu: cpuMs() };
  }

  private charge(place: string, ms: number, length: number): void {
    this.spentMs += ms;
    this.places.set(place, Math.min(length, this.places.get(place) ?? Infinity));
  }
}
