import { isDeepStrictEqual } from "node:util";
import type { ShardReport } from "../../crds/control.ts";
import type { Progress } from "../../crds/job-status.ts";
import type { Health, ParkedHost } from "../../crds/results.ts";
import type { Settings } from "../../crds/settings.ts";

/** The first seconds are spent on lookups and robots.txt, and say nothing of the pace. */
const WARM_UP_MS = 5000;
const MAX_SECONDS = 10 * 365 * 86_400;

/** What the estimate needs of a shard's report. */
export interface Pace extends Pick<ShardReport, "counters" | "crawlingMs" | "documentsPerSecond" | "bytesPerSecond"> {
  health?: Pick<Health, "slowestQueueMs"> & { parkedHosts: Pick<ParkedHost, "queued">[] };
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, one) => total + one, 0);
}

/** Infinity if it cannot be told. When a parked host comes back is anyone's guess, so its queue is left out. */
function secondsForQueues({ counters, documentsPerSecond, health }: Pace): number {
  const queued = counters.queued - sum(health?.parkedHosts.map((host) => host.queued) ?? []);
  if (queued <= 0) return 0;
  const slowest = (health?.slowestQueueMs ?? 0) / 1000;
  return documentsPerSecond > 0 ? Math.max(queued / documentsPerSecond, slowest) : slowest || Infinity;
}

function secondsToLimit(shards: Pace[], limits: Settings["limits"], crawlingMs: number): number {
  const until = (limit: number, done: number, perSecond: number): number =>
    limit > 0 && perSecond > 0 ? Math.max(0, limit - done) / perSecond : Infinity;
  const total = (read: (shard: Pace) => number): number => sum(shards.map(read));
  return Math.min(
    until(limits.duration, crawlingMs, 1000),
    until(
      limits.documents,
      total(({ counters }) => counters.downloaded),
      total((shard) => shard.documentsPerSecond),
    ),
    until(
      limits.bytes,
      total(({ counters }) => counters.bytes),
      total((shard) => shard.bytesPerSecond),
    ),
  );
}

/** No more exact than an estimate is. */
function roughly(seconds: number): string {
  if (seconds < 90) return `${seconds}s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes}m`;
  const tens = Math.round(minutes / 10) * 10;
  if (tens < 600) return `${Math.floor(tens / 60)}h${tens % 60 ? `${tens % 60}m` : ""}`;
  const hours = Math.round(minutes / 60);
  return hours < 72 ? `${hours}h` : `${Math.round(hours / 24)}d`;
}

/** Of a running job. Shards do not share their queues, so it is the slowest that counts. */
export function estimateTimeLeft(shards: Pace[], limits: Settings["limits"]): Progress["timeLeft"] {
  const crawlingMs = Math.max(...shards.map((shard) => shard.crawlingMs));
  const isContinuous = shards.some(({ counters }) => counters.scheduled > 0);
  const queues = isContinuous ? Infinity : Math.max(...shards.map(secondsForQueues));
  const isMoving = queues < Infinity || shards.some(({ documentsPerSecond }) => documentsPerSecond > 0);
  const limit = secondsToLimit(shards, limits, crawlingMs);
  const seconds = Math.ceil(Math.min(queues, limit));
  if (crawlingMs < WARM_UP_MS || !isMoving || !(seconds > 0 && seconds < MAX_SECONDS)) return undefined;
  return { seconds, text: roughly(seconds), until: limit < queues ? "Limit" : "QueuesEmpty" };
}

/** The estimate is only renewed with the figures, so that it is no cause to write the status. */
export function withTimeLeft(figures: Progress, timeLeft: Progress["timeLeft"], previous?: Progress): Progress {
  if (!timeLeft) return figures;
  const isSame = isDeepStrictEqual({ ...figures, timeLeft }, { ...previous, timeLeft });
  return isSame && previous ? previous : { ...figures, timeLeft };
}
