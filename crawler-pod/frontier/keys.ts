import { partitionOf } from "../uri/partition.ts";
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

function prefixOf(host: string): string {
  return partitionPrefix(partitionOf(host));
}

/** What a key of a partition is about, and for a host's record the host. */
export function parseKey(key: string): { queued: boolean; host?: string } {
  return { queued: key[3] === "q", host: key[3] === "h" ? key.slice(4) : undefined };
}

/** Every key of the store. Those about a host begin with its partition; those about the shard begin with ~. */
export const keys = {
  /** The URL that was queued under a canonical form, or "" if it is that form. */
  seen: (host: string, canonical: string): string => `${prefixOf(host)}s${canonical}`,
  /** A redirect's target that was queued although another spelling of it had been. */
  seenExactly: (host: string, url: string): string => `${prefixOf(host)}x${url}`,
  host: (host: string): string => `${prefixOf(host)}h${host}`,
  queued: (host: string, lane: number, place: number): string => `${prefixOf(host)}q${host} ${lane}${ordinal(place)}`,
  robots: (origin: string): string => `${prefixOf(hostOf(`${origin}/`))}r${origin}`,

  identity: "~identity",
  directive: "~directive",
  files: "~files",
  /** Followed by a closed file's path. Holds the number of the last checkpoint before it was written. */
  closedFile: "~closed:",
  checkpoint: "~checkpoint",
  mailbox: "~mailbox",
  /** A batch for another shard, by the number of deliveries before it. */
  outbox: (to: number, first: number): string => `~outbox:${to}:${ordinal(first)}`,
  tally: "~tally",
  archive: "~archive",
  /** The revision of the plan whose seeds have been queued. */
  seeded: "~seeded",
  /** Followed by a SURT prefix that a seed's redirect added to the scope. */
  scopePrefix: "~scope:",
  /** Followed by a host that is held in memory. */
  activeHost: "~active:",
  /** The two ends of the line of hosts that wait to become active. */
  line: "~line",
  inLine: (place: number): string => `~line:${ordinal(place)}`,
};
