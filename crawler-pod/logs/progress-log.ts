import { getHeapStatistics } from "node:v8";
import { isoSeconds } from "../archive/times.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import type { Logs } from "./logs.ts";
import type { ProgressFigures } from "./progress-line.ts";

/** While `stopping`, no fetch begins, but some work is still under way. */
export type Activity = "running" | "stopping" | "idle";

export type QueueFigures = Pick<ProgressFigures, "fetching" | "congestion" | "maxDepth" | "averageDepth">;

/** Writes progress-statistics.log. Lines fall on the same times in every shard, so that they can be added up. */
export class ProgressLog {
  private readonly logs: Logs;
  private readonly stats: ShardStats;
  private last: { time: number; fetched: number; bytes: number; counters: string };

  constructor(logs: Logs, stats: ShardStats) {
    this.logs = logs;
    this.stats = stats;
    this.last = this.sample(Date.now());
  }

  /** A shard that has come to rest writes a line whenever its counts change, so that its last one is true. */
  update(activity: Activity, everyMs: number, queues: () => QueueFigures): void {
    const now = this.sample(Date.now());
    const tick = now.time - (now.time % everyMs);
    if (activity === "running" && tick > this.last.time) this.write(tick, now, queues());
    else if (activity === "idle" && now.counters !== this.last.counters) this.write(now.time, now, queues());
  }

  private sample(time: number): ProgressLog["last"] {
    const { fetched, fetchedBytes, live } = this.stats;
    return { time, fetched, bytes: fetchedBytes, counters: `${live.counters.discovered} ${live.counters.queued}` };
  }

  private write(stamp: number, now: ProgressLog["last"], queues: QueueFigures): void {
    const { logs, stats } = this;
    const { counters } = stats.live;
    const seconds = Math.max(1, now.time - this.last.time) / 1000;
    const allSeconds = Math.max(1, stats.crawlingMs) / 1000;
    logs.progress({
      ...counters,
      ...queues,
      time: isoSeconds(stamp),
      documentsPerSecond: (now.fetched - this.last.fetched) / seconds,
      averageDocumentsPerSecond: counters.downloaded / allSeconds,
      kbPerSecond: (now.bytes - this.last.bytes) / 1024 / seconds,
      averageKbPerSecond: counters.bytes / 1024 / allSeconds,
      memoryKb: Math.round(process.memoryUsage.rss() / 1024),
      heapKb: Math.round(getHeapStatistics().total_heap_size / 1024),
    });
    this.last = now;
  }
}
