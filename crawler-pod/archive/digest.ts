import type { Hash } from "node:crypto";
import { toBase32 } from "@exodus/bytes/base32.js";

/** A SHA-1 as archives and logs write it. */
export function digestLabel(sha1: Hash): string {
  return `sha1:${toBase32(sha1.digest())}`;
}
