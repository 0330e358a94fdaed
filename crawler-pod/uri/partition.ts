import { crc32 } from "node:zlib";
import { withoutWww } from "./url-parts.ts";

/** Part of the stored format, like the hash below. */
export const PARTITIONS = 1024;

/** Hosts that differ by a leading www. share a partition, so that URIs which canonicalize alike meet. */
export function partitionOf(host: string): number {
  return crc32(withoutWww(host)) % PARTITIONS;
}

/** Lamping and Veach's jump hash: a change in the number of shards moves only the partitions that must move. */
function jump(partition: number, shards: number): number {
  let [state, shard] = [BigInt(partition), 0];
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
