/** When the workers have kept up for this long, visits begin as they like again. */
const CAUTIOUS_MS = 500;

/**
 * Keeps fewer visits going while the processors set the pace. More would only leave their replies waiting in memory.
 * Visits are let in as others end, since all those that were held back would otherwise bring their replies together.
 */
export class VisitPace {
  private readonly workersAreBehind: () => boolean;
  private behindAt = -Infinity;
  private starts = 0;

  constructor(workersAreBehind: () => boolean) {
    this.workersAreBehind = workersAreBehind;
  }

  /** Whether the processors set the pace. */
  get isSaturated(): boolean {
    return performance.now() - this.behindAt < CAUTIOUS_MS;
  }

  get allowsAnother(): boolean {
    return this.starts > 0 || !this.isSaturated;
  }

  noteStart(): void {
    this.starts = Math.max(0, this.starts - 1);
  }

  noteEnd(): void {
    const isBehind = this.workersAreBehind();
    if (isBehind) this.behindAt = performance.now();
    this.starts = isBehind ? 0 : this.starts + 2;
  }
}
