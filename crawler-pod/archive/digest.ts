import { hash } from "node:crypto";
import { toBase32 } from "@exodus/bytes/base32.js";

/** A SHA-1 as archives and logs write it. */
export function digestLabel(sha1: Uint8Array): string {
  return `sha1:${toBase32(sha1)}`;
}

export function digestOf(bytes: Uint8Array): string {
  // As text, which spares a buffer of its own.
  return digestLabel(Buffer.from(hash("sha1", bytes, "hex"), "hex"));
}
