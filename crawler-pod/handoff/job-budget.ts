import { limitReached } from "../../crds/limits.ts";
import type { Settings } from "../../crds/settings.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import type { Mark } from "./messages.ts";
import { SILENCE_MS } from "./sender.ts";

/** Until a download has shown better. */
const ASSUMED_BYTES = 50_000;

/** This shard's view of what the whole job may still download, from its own totals and the other shards' marks. */
export class JobBudget {
  private readonly stats: ShardStats;
  private readonly peers = new Map<number, { mark: Mark; heardAt: number }>();
  private shards = 1;
  /** Bytes that the job may download now. Every shard takes every shard's downloads off its own copy. */
  private bucket = 0;
  private filledAt = performance.now();
  private charged = 0;
  private others = { downloaded: 0, bytes: 0 };

  constructor(stats: ShardStats) {
    this.stats = stats;
  }

  /** After a resize the totals of retired shards are in shard 0's. */
  reset(shards: number): void {
    this.shards = shards;
    this.peers.clear();
    this.others = { downloaded: 0, bytes: 0 };
  }

  handleMark(mark: Mark): void {
    const now = performance.now();
    const last = this.peers.get(mark.from);
    if (last && now - last.heardAt < SILENCE_MS) this.bucket -= Math.max(0, mark.fetchedBytes - last.mark.fetchedBytes);
    this.others.downloaded += mark.downloaded - (last?.mark.downloaded ?? 0);
    this.others.bytes += mark.bytes - (last?.mark.bytes ?? 0);
    this.peers.set(mark.from, { mark, heardAt: now });
  }

  /** Whether every other shard has said that it has nothing to fetch or to send. */
  get othersAreIdle(): boolean {
    const idle = [...this.peers.values()].filter(({ mark }) => !mark.busy && mark.sendingTo.length === 0);
    return idle.length >= this.shards - 1;
  }

  allowsAnother({ limits, politeness }: Pick<Settings, "limits" | "politeness">, inFlight: number): boolean {
    return this.withinLimits(limits, inFlight) && this.withinBandwidth(politeness.totalBandwidth, inFlight);
  }

  /** Between two commits a shard takes only its share of what is left, so together they pass a limit by little. */
  private withinLimits(limits: Settings["limits"], inFlight: number): boolean {
    const { live, committed, crawlingMs } = this.stats;
    const projected = (name: "downloaded" | "bytes", more: number): number =>
      this.others[name] +
      committed.counters[name] +
      (live.counters[name] + more - committed.counters[name]) * this.shards;
    return !limitReached(
      limits,
      { downloaded: projected("downloaded", inFlight), bytes: projected("bytes", 0) },
      crawlingMs,
    );
  }

  private withinBandwidth(rate: number, inFlight: number): boolean {
    const now = performance.now();
    const { fetchedBytes, live } = this.stats;
    const seconds = (now - this.filledAt) / 1000;
    const fetched = fetchedBytes - this.charged;
    this.filledAt = now;
    this.charged = fetchedBytes;
    if (rate === 0) {
      this.bucket = 0;
      return true;
    }
    // A shard that cannot be heard is taken to be using its equal share.
    const heard = [...this.peers.values()].filter(({ heardAt }) => now - heardAt < SILENCE_MS).length;
    const refill = seconds * rate * Math.min(1, (heard + 1) / this.shards);
    this.bucket = Math.min(this.bucket + refill - fetched, rate);
    const typical = (live.counters.bytes + ASSUMED_BYTES) / (live.counters.downloaded + 1);
    return this.bucket > inFlight * typical * this.shards;
  }
}
