// Lines as the value of an annotation. All of an object's annotations may take 256 KiB together.
import { gunzipSync, gzipSync } from "node:zlib";

const MAX_PACKED_LENGTH = 96 << 10;
const MAX_TEXT_BYTES = 32 << 20;

/** The first lines, as many as fit. */
export function packLines(lines: string[]): { packed: string; count: number } {
  for (let count = lines.length; ; count = Math.floor(count * 0.8)) {
    const text = Buffer.from(lines.slice(0, count).join("\n"));
    const packed = text.length > MAX_TEXT_BYTES ? undefined : gzipSync(text).toString("base64");
    if (packed !== undefined && packed.length <= MAX_PACKED_LENGTH) return { packed, count };
  }
}

/** Whoever may edit the object may have put anything there. */
export function unpackLines(packed = ""): string[] {
  try {
    const text = gunzipSync(Buffer.from(packed, "base64"), { maxOutputLength: MAX_TEXT_BYTES }).toString();
    return text.split("\n").filter(Boolean);
  } catch {
    return [];
  }
}
