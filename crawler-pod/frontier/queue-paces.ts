import type { Host } from "./host/host.ts";

/** When twice as many hosts are known, the slowest so many are kept. */
const KEPT_HOSTS = 1000;
/** So many of the slowest have their queues read anew for an answer, some of them from the disk. */
const READ_HOSTS = 20;
const KEPT_INTERVALS = 9;

interface QueuePace {
  /** From the start of each of the latest requests until the next was allowed. */
  intervals: number[];
  /** Unset until it is asked for. */
  median?: number;
  /** When it was last looked at. */
  queued: number;
}

function median(intervals: number[]): number {
  return intervals.toSorted((a, b) => a - b)[(intervals.length - 1) >> 1] ?? 0;
}

/** By the median, so that one large download or one Retry-After does not stand for the whole queue. */
function msNeeded(pace: QueuePace): number {
  pace.median ??= median(pace.intervals);
  return pace.queued * pace.median;
}

/** How long hosts need for their queues, one request at a time. After a restart each host's next request tells again. */
export class QueuePaces {
  private readonly hostNamed: (name: string) => Host;
  private paces = new Map<string, QueuePace>();

  constructor(hostNamed: (name: string) => Host) {
    this.hostNamed = hostNamed;
  }

  noteRequest({ name, queue }: Host, intervalMs: number): void {
    const pace = this.paces.get(name) ?? { intervals: [], median: undefined, queued: 0 };
    pace.intervals.push(intervalMs);
    if (pace.intervals.length > KEPT_INTERVALS) pace.intervals.shift();
    pace.median = undefined;
    pace.queued = queue.length;
    this.paces.set(name, pace);
    if (this.paces.size >= 2 * KEPT_HOSTS) this.paces = new Map(this.slowest(KEPT_HOSTS));
  }

  /** A parked host is left out, since no one knows when it comes back. */
  slowestQueueMs(): number {
    let longest = 0;
    for (const [name, pace] of this.slowest(READ_HOSTS)) {
      const { parking, queue } = this.hostNamed(name);
      pace.queued = parking.parked || parking.givenUp ? 0 : queue.fetchable;
      longest = Math.max(longest, msNeeded(pace));
    }
    return Math.round(longest);
  }

  private slowest(count: number): [string, QueuePace][] {
    return Array.from(this.paces, ([name, pace]) => ({ name, pace, ms: msNeeded(pace) }))
      .sort((a, b) => b.ms - a.ms)
      .slice(0, count)
      .map(({ name, pace }) => [name, pace]);
  }
}
