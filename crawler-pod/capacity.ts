import { availableParallelism, totalmem } from "node:os";

const MB = 1 << 20;

/** How much each part of a shard may hold. */
export interface Capacity {
  threads: number;
  /** Each worker thread's heap. */
  threadHeapMb: number;
  /** Replies in memory, together. Further ones go to scratch files. */
  replyBytes: number;
  /** Finished work that waits for its commit. */
  backlogBytes: number;
  blockCacheBytes: number;
  /** Each of the caches of seen links, sent links, robots.txt rules and cookies. */
  cacheBytes: number;
  idleConnections: number;
}

export function capacityFor(memoryBytes: number, cores: number): Capacity {
  // Past 8 GiB, larger caches find little more.
  const gigabytes = Math.min(memoryBytes / 2 ** 30, 8);
  const share = (perGigabyte: number, most = Infinity): number => Math.ceil(Math.min(perGigabyte * gigabytes, most));
  return {
    threads: Math.max(1, Math.min(cores, Math.floor((memoryBytes - 256 * MB) / (192 * MB)))),
    threadHeapMb: Math.max(256, share(512, 768)),
    replyBytes: share(128 * MB),
    backlogBytes: share(32 * MB, 64 * MB),
    blockCacheBytes: share(32 * MB),
    cacheBytes: share(12 * MB),
    idleConnections: share(5000, 20_000),
  };
}

/** From the limits of the container, or else of the machine. Without a limit, Node gives 0 or a huge number. */
export const CAPACITY = capacityFor(
  Math.min(process.constrainedMemory() || Infinity, totalmem()),
  availableParallelism(),
);
