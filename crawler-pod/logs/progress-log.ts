import { getHeapStatistics } from "node:v8";
import { isoSeconds } from "../archive/times.ts";
import { depthsOf, type Load } from "../reports/load.ts";
import type { ShardState } from "../shard/shard-state.ts";

/** Writes progress-statistics.log. Lines fall on the same times in every shard, so that they can be added up. */
export class ProgressLog {
  private readonly state: ShardState;
  private last: { time: number; fetched: number; bytes: number; counters: string };

  constructor(state: ShardState) {
    this.state = state;
    this.last = this.sample(Date.now());
  }

  /** A shard that has come to rest writes a line whenever its counts change, so that its last one is true. */
  update(state: "running" | "settling" | "still", everyMs: number, load: () => Load): void {
    const now = this.sample(Date.now());
    const tick = now.time - (now.time % everyMs);
    if (state === "running" && tick > this.last.time) this.write(tick, now, load());
    else if (state === "still" && now.counters !== this.last.counters) this.write(now.time, now, load());
  }

  private sample(time: number): ProgressLog["last"] {
    const { fetched, fetchedBytes, live } = this.state.stats;
    return { time, fetched, bytes: fetchedBytes, counters: `${live.counters.discovered} ${live.counters.queued}` };
  }

  private write(stamp: number, now: ProgressLog["last"], load: Load): void {
    const { logs, stats } = this.state;
    const { counters } = stats.live;
    const seconds = Math.max(1, now.time - this.last.time) / 1000;
    const allSeconds = Math.max(1, stats.crawlingMs) / 1000;
    logs.progress({
      ...counters,
      ...depthsOf(load, counters.queued),
      time: isoSeconds(stamp),
      documentsPerSecond: (now.fetched - this.last.fetched) / seconds,
      averageDocumentsPerSecond: counters.downloaded / allSeconds,
      kbPerSecond: (now.bytes - this.last.bytes) / 1024 / seconds,
      averageKbPerSecond: counters.bytes / 1024 / allSeconds,
      fetching: load.fetches.length,
      memoryKb: Math.round(load.memoryBytes / 1024),
      heapKb: Math.round(getHeapStatistics().total_heap_size / 1024),
    });
    this.last = now;
  }
}
