import type { Frontier } from "../frontier/frontier.ts";
import type { Host } from "../frontier/host/host.ts";
import { dueAt } from "../frontier/host-scheduler.ts";

const LISTED_HOSTS = 10;
/** Lists are made from the active hosts and so many of those that rest on disk, of which there may be millions. */
const READ_FROM_DISK = 100;

type Hosts = Pick<Frontier, "scheduler" | "parked">;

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
  /** `giveUpAt` holds if the crawl runs on, and is unknown to a shard that is not open. */
  parked?: { since: number; giveUpAt?: number };
}

/** What a shard, or several together, is busy with at this moment. */
export interface Load {
  /** Oldest first. */
  fetches: Fetch[];
  /** The pages that are open in a browser. Earlier releases do not send it. */
  renders?: Fetch[];
  concurrency: number;
  /** Hosts with queued URIs, besides those being fetched from. */
  resting: number;
  ready: number;
  inLine: number;
  /** Hosts that are parked, whatever they are counted as above. The first release does not send it. */
  parked?: number;
  deepest: QueueState[];
  /** Hosts that wait after a failure, parked or not. */
  stuck: QueueState[];
  memoryBytes: number;
}

function deepestOf<T extends { queued: number }>(queues: T[]): T[] {
  return queues.toSorted((a, b) => b.queued - a.queued).slice(0, LISTED_HOSTS);
}

function stateOf(host: Host, hosts: Hosts): QueueState {
  const { parked } = host.parking;
  return {
    host: host.name,
    queued: host.queue.length,
    notBefore: dueAt(host),
    backOff: parked?.cause ?? host.rest.backOff,
    parked: parked && { since: parked.since, giveUpAt: Date.now() + hosts.parked.timeLeft(parked) },
  };
}

/** The longest queues first. */
export function parkedHosts(hosts: Hosts): QueueState[] {
  const { scheduler } = hosts;
  const candidates = [...scheduler.census().active, ...scheduler.firstOnDisk(["parked"], READ_FROM_DISK)];
  return deepestOf(candidates.filter(({ parking }) => parking.parked).map((host) => stateOf(host, hosts)));
}

/** The hosts that wait after a failure, the longest queues first. */
function stuckHosts(hosts: Hosts, active: Host[]): QueueState[] {
  const stuck = [...active, ...hosts.scheduler.firstOnDisk(["parked", "stuck"], READ_FROM_DISK)].filter(
    (host) => (host.parking.parked ?? host.rest.backOff) !== undefined && host.queue.length > 0,
  );
  return deepestOf(stuck.map((host) => stateOf(host, hosts)));
}

export function loadOf(hosts: Hosts, fetches: Fetch[], concurrency: number): Load {
  const { active, resting, ready, inLine } = hosts.scheduler.census();
  const stuck = stuckHosts(hosts, active);
  const others = [...active, ...hosts.scheduler.firstOnDisk(["resting"], READ_FROM_DISK)]
    .filter(({ name, queue }) => queue.length > 0 && !stuck.some(({ host }) => host === name))
    .map((host) => stateOf(host, hosts));
  const parked = Object.values(hosts.parked.counts).reduce((sum, count) => sum + count, 0);
  const deepest = deepestOf([...stuck, ...others]);
  return {
    fetches,
    concurrency,
    resting,
    ready,
    inLine,
    parked,
    deepest,
    stuck,
    memoryBytes: process.memoryUsage.rss(),
  };
}

export function sumLoads(loads: Load[]): Load {
  const sum = (name: "concurrency" | "resting" | "ready" | "inLine" | "parked" | "memoryBytes"): number =>
    loads.reduce((total, load) => total + (load[name] ?? 0), 0);
  return {
    fetches: loads.flatMap(({ fetches }) => fetches).sort((a, b) => a.since - b.since),
    renders: loads.flatMap(({ renders = [] }) => renders),
    concurrency: sum("concurrency"),
    resting: sum("resting"),
    ready: sum("ready"),
    inLine: sum("inLine"),
    parked: sum("parked"),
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
