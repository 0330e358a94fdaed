import { keys } from "./keys.ts";
import { keyOfPath } from "./path-keys.ts";
import { shortHash } from "./short-hash.ts";

/** What a file of the mirror holds. */
export interface MirrorFile {
  kind: "file";
  /** A hash of its URL. */
  url: string;
  /** The 17 digits of the time of its fetch. */
  version: string;
  digest: string;
  /** It is not the whole of a successful download. */
  partial?: true;
  /** Where a large one stays after its commit, until it has been hashed. */
  incoming?: string;
}

/** What has a path, whatever its letter case: a folder with its spelling, or a file. Release 0.1.0 stored `"file"`. */
export type Holder = { kind?: undefined; folder: string } | MirrorFile | "file";

export function isFileHolder(holder: Holder | undefined): holder is MirrorFile | "file" {
  return holder === "file" || holder?.kind === "file";
}

export function versionOf(holder: MirrorFile | "file"): string {
  // It sorts before every time.
  return holder === "file" ? "0" : holder.version;
}

export function holderKey(path: string): string {
  return keys.mirrored + shortHash(path.normalize().toLowerCase(), 24);
}

/** For a file that was replaced when only the bucket had it. Holds the path that its object must be copied to first. */
export function keepAsKey(path: string): string {
  return `~keepAs:${keyOfPath(path)}`;
}
