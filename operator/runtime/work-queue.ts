export interface WorkQueueOptions {
  /** Returns how soon the key should be worked on again, if at all. */
  work: (key: string) => Promise<number | undefined>;
  onError: (key: string, error: unknown) => void;
  concurrency: number;
}

const FIRST_BACK_OFF_MS = 100;
const MAX_BACK_OFF_MS = 30_000;

/** Works on keys: never on one twice at once, once for any number of adds, and ever more slowly while it fails. */
export class WorkQueue {
  private readonly options: WorkQueueOptions;
  private readonly waiting = new Set<string>();
  private readonly working = new Set<string>();
  private readonly timers = new Map<string, NodeJS.Timeout>();
  private readonly failures = new Map<string, number>();

  constructor(options: WorkQueueOptions) {
    this.options = options;
  }

  add(key: string): void {
    this.waiting.add(key);
    this.startWork();
  }

  private startWork(): void {
    for (const key of this.waiting) {
      if (this.working.size >= this.options.concurrency) return;
      if (!this.working.has(key)) void this.workOn(key);
    }
  }

  private async workOn(key: string): Promise<void> {
    this.waiting.delete(key);
    this.working.add(key);
    clearTimeout(this.timers.get(key));
    this.timers.delete(key);
    let againInMs: number | undefined;
    try {
      againInMs = await this.options.work(key);
      this.failures.delete(key);
    } catch (error) {
      const failures = this.failures.get(key) ?? 0;
      this.failures.set(key, failures + 1);
      againInMs = Math.min(FIRST_BACK_OFF_MS * 2 ** failures, MAX_BACK_OFF_MS);
      this.options.onError(key, error);
    }
    if (againInMs !== undefined)
      this.timers.set(
        key,
        setTimeout(() => this.add(key), Math.min(againInMs, 3_600_000)),
      );
    this.working.delete(key);
    this.startWork();
  }
}
