import { getBOMEncoding, normalizeEncoding } from "@exodus/bytes/encoding.js";
import sniffEncoding from "html-encoding-sniffer";

/** Browsers look for a meta charset well past the 1,024 bytes that the standard promises. */
const MAX_PRESCAN_BYTES = 16 << 10;

const DECLARATION = /^(?:@charset |<\?xml[^>]*encoding=)["']([^"']*)/;

/** The prescan goes byte by byte, so it is spared what cannot have a meta charset. */
function worthScanning(bytes: Buffer, charset = ""): boolean {
  if (normalizeEncoding(charset)) return false;
  const start = bytes.subarray(0, MAX_PRESCAN_BYTES);
  if (start.subarray(0, 1024).includes("charset")) return true;
  return (start.includes("<m") || start.includes("<M")) && /charset/i.test(start.toString("latin1"));
}

export function htmlEncoding(bytes: Buffer, charset: string | undefined): string {
  const maxPrescanBytes = worthScanning(bytes, charset) ? MAX_PRESCAN_BYTES : 0;
  return sniffEncoding(bytes, { transportLayerEncodingLabel: charset, maxPrescanBytes });
}

/** For CSS, XML and any other text. */
export function textEncoding(bytes: Buffer, charset = ""): string {
  const declared = normalizeEncoding(DECLARATION.exec(bytes.toString("latin1", 0, 128))?.[1] ?? "");
  return getBOMEncoding(bytes) ?? normalizeEncoding(charset) ?? declared?.replace(/^utf-16.*/, "utf-8") ?? "utf-8";
}
