import { hash } from "node:crypto";
import type { PartitionBy } from "../../crds/crawl-job.ts";
import { domainOf, partitionOf, siteOf } from "../uri/partition.ts";
import { hostOf } from "../uri/url-parts.ts";

/** Changes only together with a migration from every earlier one. */
export const FORMAT_VERSION = 1;

/** Fixed width, so that keys sort as their numbers do. */
export function ordinal(count: number): string {
  return count.toString(36).padStart(8, "0");
}

export function partitionPrefix(partition: number): string {
  return partition.toString(16).padStart(3, "0");
}

export function partitionOfKey(key: string): number {
  return Number.parseInt(key.slice(0, 3), 16);
}

/** The letters of the keys that are handed down a chain of crawls. */
export const HISTORY_KINDS = ["u", "g"];

function hashOf(url: string): string {
  return hash("sha1", url, "base64url");
}

/** What a key of a partition is about, and for a host's record the host. */
export function parseKey(key: string): { queued: boolean; scheduled: boolean; render: boolean; host?: string } {
  return {
    queued: key[3] === KINDS.queued,
    scheduled: key[3] === "t",
    render: key[3] === KINDS.render,
    host: key[3] === KINDS.host ? key.slice(4) : undefined,
  };
}

/** The letters, after the partition, of the keys that reports are made from. */
export const KINDS = {
  host: "h",
  queued: "q",
  seed: "e",
  source: "o",
  gap: "k",
  skipped: "l",
  render: "R",
  pageKind: "K",
};

/** The reverse of `HostKeys.queued`, for a key without its partition and its letter. */
export function parseQueued(rest: string): { host: string; lane: number; place: number } {
  return {
    host: rest.slice(0, -10),
    lane: Number.parseInt(rest.charAt(rest.length - 9), 36),
    place: Number.parseInt(rest.slice(-8), 36),
  };
}

/** The keys of what is stored about hosts. Each begins with its partition. */
export class HostKeys {
  readonly partitionBy: PartitionBy;
  /** A host's keys come in runs. */
  private last: { host?: string; prefix: string } = { prefix: "" };

  constructor(partitionBy: PartitionBy) {
    this.partitionBy = partitionBy;
  }

  /** Holds the URL that was queued under a canonical form, or "" if it is that form. */
  seen(host: string, canonical: string): string {
    return `${this.prefixOf(host)}s${canonical}`;
  }

  /** A URL that was queued, and is not the canonical form that it was queued under. */
  seenExactly(host: string, url: string): string {
    return `${this.prefixOf(host)}x${url}`;
  }

  /** What has become of a canonical form that has only been queued provisionally. */
  provisional(host: string, canonical: string): string {
    return `${this.prefixOf(host)}w${canonical}`;
  }

  /** How a pattern of guesses has fared on a host. */
  guesses(host: string, pattern: string): string {
    return `${this.prefixOf(host)}f${hashOf(`${host} ${pattern}`)}`;
  }

  /** What is known of a trap that a host may have. */
  trap(host: string, name: string): string {
    return `${this.prefixOf(host)}p${hashOf(`${host} ${name}`)}`;
  }

  host(host: string): string {
    return `${this.prefixOf(host)}${KINDS.host}${host}`;
  }

  queued(host: string, lane: number, place: number): string {
    return `${this.prefixOf(host)}${KINDS.queued}${host} ${lane.toString(36)}${ordinal(place)}`;
  }

  /** How a seed has ended. */
  seed(url: string): string {
    return `${this.prefixOf(hostOf(url))}${KINDS.seed}${url}`;
  }

  /** How much a seed has led to on a host. */
  source(host: string, seed: string): string {
    return `${this.prefixOf(host)}${KINDS.source}${host} ${seed}`;
  }

  /** Why a URI that has ended is not archived well, or that a patch has mended it. */
  gap(url: string): string {
    return `${this.prefixOf(hostOf(url))}${KINDS.gap}${hashOf(url)}`;
  }

  /** A URI that the archive needs, and that was not queued. */
  skipped(url: string): string {
    return `${this.prefixOf(hostOf(url))}${KINDS.skipped}${hashOf(url)}`;
  }

  robots(origin: string): string {
    return `${this.prefixOf(hostOf(`${origin}/`))}r${origin}`;
  }

  cookies(host: string): string {
    return `${this.prefixOf(host)}c${siteOf(host, this.partitionBy)}`;
  }

  /** What has been downloaded from a host's domain. Only when partitioned by domain. */
  domainUsage(host: string): string {
    return `${this.prefixOf(host)}d${domainOf(host)}`;
  }

  /** How many hosts count towards a domain's `quotas.hostsPerDomain`. */
  hostCount(domain: string): string {
    return `${this.prefixOf(domain)}n${domain}`;
  }

  /** One of those hosts. */
  countedHost(domain: string, host: string): string {
    return `${this.prefixOf(domain)}m${host}`;
  }

  /** A URL that has been logged as over that quota. */
  refused(url: string): string {
    return `${this.prefixOf(hostOf(url))}v${hashOf(url)}`;
  }

  /** A URI whose last reply was a redirect, by its URL's fingerprint. */
  redirected(host: string, fingerprint: string): string {
    return `${this.prefixOf(host)}b${host} ${fingerprint}`;
  }

  /** A host's URIs that redirect to the URL with this fingerprint. */
  senders(host: string, fingerprint: string): string {
    return `${this.prefixOf(host)}j${host} ${fingerprint}`;
  }

  /** A URI for which the `senders` record has no room. */
  laterSender(host: string, fingerprint: string, place: number): string {
    return `${this.senders(host, fingerprint)} ${ordinal(place)}`;
  }

  /** What a URL gave when it was last archived. */
  lastCapture(url: string): string {
    return `${this.prefixOf(hostOf(url))}u${hashOf(url)}`;
  }

  /** The record that holds a site's payload. */
  original(host: string, digest: string, chunked: boolean): string {
    return `${this.prefixOf(host)}g${hashOf(`${siteOf(host, this.partitionBy)} ${digest} ${chunked}`)}`;
  }

  /** A URI that waits for its next visit. The time has twelve hexadecimal digits. */
  scheduled(url: string, time: number): string {
    return `${this.prefixOf(hostOf(url))}t${time.toString(16).padStart(12, "0")}${hashOf(url)}`;
  }

  private prefixOf(host: string): string {
    if (host !== this.last.host) this.last = { host, prefix: partitionPrefix(partitionOf(host, this.partitionBy)) };
    return this.last.prefix;
  }
}

/** The keys of what is stored about the shard. */
export const keys = {
  identity: "~identity",
  directive: "~directive",
  files: "~files",
  /** Followed by a closed file's path. Holds the number of the last checkpoint before it was written. */
  closedFile: "~closed:",
  /** Followed by the path of a closed file that has not been uploaded. */
  upload: "~upload:",
  uploaded: "~uploaded",
  checkpoint: "~checkpoint",
  mailbox: "~mailbox",
  /** A batch for another shard, by the number of deliveries before it. */
  outbox: (to: number, first: number): string => `~outbox:${to}:${ordinal(first)}`,
  stats: "~tally",
  archive: "~archive",
  /** The last plan that was taken on, and whose seeds have been queued. */
  revision: "~revision",
  partitionBy: "~partitionBy",
  /** Followed by the id of a journal or an index that has been imported. */
  imported: "~taken:",
  /** How many URIs the import of journals has marked and queued, while it is unfinished. */
  journalCounts: "~journalCounts",
  /** Followed by a seed's URL, a space and the URL that it redirects to. */
  seedMove: "~moved:",
  /** Followed by a hash of a path in the mirror. */
  mirrored: "~mirror:",
  /** Followed by a host that is held in memory. */
  activeHost: "~active:",
  /** The two ends of the list of hosts that wait to become active. */
  waitingList: "~line",
  waitingHost: (place: number): string => `~line:${ordinal(place)}`,
  /** The lengths of the lists of hosts that rest on disk: until a probe, after another failure, and for politeness. */
  restLists: { parked: "~probes", stuck: "~stuck", resting: "~resting" },
  /** The lengths of the lists of renders: a patch's, those that were put back, and those that have not begun. */
  renderLists: { patch: "~renders:patch", putBack: "~renders:back", fresh: "~renders:new" },
  /** The number of parked hosts, by cause. */
  parkedHosts: "~parked",
  /** Followed by a host that has URIs put aside for their last try. */
  putAside: "~aside:",
  network: "~network",
  /** The time from which gaps have records. Earlier ones are only in crawl.log. */
  gapsSince: "~gapsSince",
  /** The last patch whose URIs have been queued. */
  patch: "~patch",
  /** How many of the queued URIs are a patch's. */
  patchUris: "~patch:queued",
  /** Set while hosts with queued URIs may be in no list, since only a patch's URIs are fetched. */
  hostsHeld: "~held",
};
