import { crc32 } from "node:zlib";
import { getDomain } from "tldts";
import type { PartitionBy } from "../../crds/crawl-job.ts";
import { withoutWww } from "./url-parts.ts";

/** Part of the stored format, like the hash below. */
export const PARTITIONS = 1024;

/** The registered domain, or the host itself if it has none. Users of one hosting service count as one domain. */
export function domainOf(host: string): string {
  return getDomain(host, { extractHostname: false, validateHostname: false }) ?? host;
}

/** As browsers see it: there, each user of a hosting service is a site apart. */
export function isSameSite(host: string, other: string): boolean {
  const siteOfUser = (name: string): string => getDomain(name, { allowPrivateDomains: true }) ?? name;
  return host === other || siteOfUser(host) === siteOfUser(other);
}

/** What a host is kept together with. Always its www. twin, so that URIs which canonicalize alike meet. */
export function siteOf(host: string, partitionBy: PartitionBy): string {
  return withoutWww(partitionBy === "Domain" ? domainOf(host) : host);
}

export function partitionOf(host: string, partitionBy: PartitionBy): number {
  return crc32(siteOf(host, partitionBy)) % PARTITIONS;
}

/** Lamping and Veach's jump hash: a change in the number of shards moves only the partitions that must move. */
function jump(partition: number, shards: number): number {
  let state = BigInt(partition);
  let shard = 0;
  for (let next = 0; next < shards; next = Math.floor(((shard + 1) * 2 ** 31) / (Number(state >> 33n) + 1))) {
    shard = next;
    state = BigInt.asUintN(64, state * 2862933555777941757n + 1n);
  }
  return shard;
}

/** The shard that owns each partition. Part of the stored format. */
export function ownersOf(shards: number): number[] {
  return Array.from({ length: PARTITIONS }, (_, partition) => jump(partition, shards));
}
