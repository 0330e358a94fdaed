import { crc32 } from "node:zlib";
import { withoutWww } from "./url-parts.ts";

/** Part of the stored format, like the hash below. */
export const PARTITIONS = 1024;

/** Hosts that differ by a leading www. share a partition, so that URIs which canonicalize alike meet. */
export function partitionOf(host: string): number {
  return crc32(withoutWww(host)) % PARTITIONS;
}
