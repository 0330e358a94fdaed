import { hash } from "node:crypto";
import { partitionOf } from "../uri/partition.ts";
import { hostOf } from "../uri/url-parts.ts";
import { type HostKeys, partitionPrefix } from "./keys.ts";

/** A key about one URL that moves with its host. `letter` must be one that no other key of a partition has. */
export function urlKey({ partitionBy }: HostKeys, letter: string, url: string): string {
  return partitionPrefix(partitionOf(hostOf(url), partitionBy)) + letter + hash("sha1", url, "base64url");
}
