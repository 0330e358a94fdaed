import { createHash } from "node:crypto";

/** For names of files and keys, and so part of the stored format. */
export function shortHash(text: string, length = 8): string {
  return createHash("sha1").update(text).digest("hex").slice(0, length);
}
