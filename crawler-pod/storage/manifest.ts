// The manifest: the SHA-256 of a shard's files, in the form of sha256sum. docs/preservation.md describes it.
import { basename } from "node:path/posix";
import { CHECKSUM_FOLDER, CHECKSUM_SUFFIX } from "./layout.ts";

export function checksumLine(sha256: string, path: string): string {
  return `${sha256}  ${path}\n`;
}

/** The line is without its end. */
export function parseChecksumLine(line: string): { sha256: string; path: string } | undefined {
  const [, sha256, path] = /^([\da-f]{64}) {2}(.+)$/s.exec(line) ?? [];
  return sha256 && path ? { sha256, path } : undefined;
}

/** Where the checksum of an archive, an index or a rotated log is. Both paths are within one root. */
export function checksumPathOf(path: string): string {
  return `${CHECKSUM_FOLDER}/${basename(path)}${CHECKSUM_SUFFIX}`;
}
