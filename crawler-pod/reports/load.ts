import type { Host } from "../frontier/host/host.ts";
import type { HostScheduler } from "../frontier/host-scheduler.ts";

const LISTED_HOSTS = 10;

export interface Fetch {
  url: string;
  slot: number;
  /** What is being done for the URL: its own fetch, or a prerequisite. */
  step: string;
  since: number;
}

export interface QueueState {
  host: string;
  queued: number;
  notBefore: number;
  backOff?: string;
}

/** What a shard, or several together, is busy with at this moment. */
export interface Load {
  /** Oldest first. */
  fetches: Fetch[];
  concurrency: number;
  /** Hosts with queued URIs, besides those being fetched from. */
  resting: number;
  ready: number;
  inLine: number;
  /** Of the active hosts. */
  deepest: QueueState[];
  /** Active hosts that wait after a failure. */
  stuck: QueueState[];
  memoryBytes: number;
}

function deepestOf<T extends { queued: number }>(queues: T[]): T[] {
  return queues.toSorted((a, b) => b.queued - a.queued).slice(0, LISTED_HOSTS);
}

function stateOf({ name, queue, rest }: Host): QueueState {
  return { host: name, queued: queue.length, notBefore: rest.notBefore, backOff: rest.backOff };
}

export function loadOf(scheduler: HostScheduler, fetches: Fetch[], concurrency: number): Load {
  const { hosts, ...counts } = scheduler.snapshot();
  const states = hosts.map(stateOf).filter(({ queued }) => queued > 0);
  const stuck = deepestOf(states.filter(({ backOff }) => backOff));
  return { fetches, concurrency, ...counts, deepest: deepestOf(states), stuck, memoryBytes: process.memoryUsage.rss() };
}

export function sumLoads(loads: Load[]): Load {
  const sum = (name: "concurrency" | "resting" | "ready" | "inLine" | "memoryBytes"): number =>
    loads.reduce((total, load) => total + load[name], 0);
  return {
    fetches: loads.flatMap(({ fetches }) => fetches).sort((a, b) => a.since - b.since),
    concurrency: sum("concurrency"),
    resting: sum("resting"),
    ready: sum("ready"),
    inLine: sum("inLine"),
    deepest: deepestOf(loads.flatMap(({ deepest }) => deepest)),
    stuck: deepestOf(loads.flatMap(({ stuck }) => stuck)),
    memoryBytes: sum("memoryBytes"),
  };
}

/** `congestion` is how many times the present capacity the hosts could take, at the speed that politeness allows. */
export function depthsOf(
  { fetches, resting, ready, inLine, deepest }: Load,
  queued: number,
): { congestion: number; maxDepth: number; averageDepth: number } {
  const progressing = fetches.length + resting;
  const hosts = progressing + ready + inLine;
  return {
    congestion: progressing && hosts / progressing,
    maxDepth: deepest[0]?.queued ?? 0,
    averageDepth: hosts && queued / hosts,
  };
}
