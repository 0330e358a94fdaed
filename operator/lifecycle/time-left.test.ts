import { expect, test } from "vitest";
import { NO_PROGRESS } from "../../crds/control.ts";
import { estimateTimeLeft, withTimeLeft } from "./time-left.ts";

const NO_LIMITS = { documents: 0, bytes: 0, duration: 0 };
const shard = (queued, documentsPerSecond, { scheduled = 0, crawlingMs = 60_000, ...health } = {}) => ({
  counters: { ...NO_PROGRESS, queued, scheduled, downloaded: 100, bytes: 1000 },
  documentsPerSecond,
  bytesPerSecond: 10 * documentsPerSecond,
  crawlingMs,
  health: { parkedHosts: [], ...health },
});

test.each([
  ["the queue at the present rate", [shard(600, 10)], {}, "60s QueuesEmpty"],
  ["the slowest shard", [shard(600, 100), shard(600, 1), shard(0, 0)], {}, "10m QueuesEmpty"],
  ["one deep polite queue", [shard(6000, 100, { slowestQueueMs: 12e6 })], {}, "3h20m QueuesEmpty"],
  ["a host slower than the rate's window", [shard(9000, 0, { slowestQueueMs: 5e8 })], {}, "6d QueuesEmpty"],
  ["no parked host", [shard(600, 10, { parkedHosts: [{ queued: 500 }] })], {}, "10s QueuesEmpty"],
  ["a limit on documents", [shard(600, 5), shard(600, 5)], { documents: 300 }, "10s Limit"],
  ["a limit on bytes", [shard(600, 10)], { bytes: 3000 }, "20s Limit"],
  ["a limit on time", [shard(600, 10)], { duration: 90_000 }, "30s Limit"],
  ["no limit that is out of reach", [shard(600, 10)], { documents: 1e6 }, "60s QueuesEmpty"],
  ["a continuous crawl's limit", [shard(5, 10, { scheduled: 1 })], { duration: 3_660_000 }, "1h Limit"],
  ["nothing for a continuous crawl", [shard(5, 10, { scheduled: 1 })], {}, undefined],
  ["nothing with no rate", [shard(600, 0)], { duration: 90_000 }, undefined],
  ["nothing while a shard stands still", [shard(600, 10), shard(5, 0)], {}, undefined],
  ["nothing when only parked hosts are left", [shard(5, 1, { parkedHosts: [{ queued: 5 }] })], {}, undefined],
  ["nothing in the first seconds", [shard(600, 10, { crawlingMs: 900 })], {}, undefined],
  ["nothing for a pod's nonsense", [shard(600, 1e-300)], {}, undefined],
])("the time left counts %s", (_, shards, limits, expected) => {
  const left = estimateTimeLeft(shards, { ...NO_LIMITS, ...limits });
  expect(left && `${left.text} ${left.until}`).toBe(expected);
});

test("a new estimate alone does not change the status", () => {
  const [figures, before, now] = [{ queued: 5 }, { seconds: 9 }, { seconds: 8 }];
  const previous = { ...figures, timeLeft: before };
  expect(withTimeLeft(figures, now, previous)).toEqual(previous);
  expect(withTimeLeft({ queued: 4 }, now, previous)).toEqual({ queued: 4, timeLeft: now });
  expect(withTimeLeft(figures, undefined, previous)).toEqual(figures);
});
