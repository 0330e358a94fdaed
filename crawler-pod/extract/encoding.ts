import { getBOMEncoding, normalizeEncoding } from "@exodus/bytes/encoding.js";
import sniffEncoding from "html-encoding-sniffer";

/** Browsers look for a meta charset well past the 1,024 bytes that the standard promises. */
const MAX_PRESCAN_BYTES = 16 << 10;

const DECLARATION = /^(?:@charset |<\?xml[^>]*encoding=)["']([^"']*)/;

export function htmlEncoding(bytes: Buffer, charset: string | undefined): string {
  // The prescan goes byte by byte, and finds nothing without this word.
  const worthScanning = /charset/i.test(bytes.toString("latin1", 0, MAX_PRESCAN_BYTES));
  const maxPrescanBytes = worthScanning ? MAX_PRESCAN_BYTES : 0;
  return sniffEncoding(bytes, { transportLayerEncodingLabel: charset, maxPrescanBytes });
}

/** For CSS, XML and any other text. */
export function textEncoding(bytes: Buffer, charset = ""): string {
  const declared = normalizeEncoding(DECLARATION.exec(bytes.toString("latin1", 0, 128))?.[1] ?? "");
  return getBOMEncoding(bytes) ?? normalizeEncoding(charset) ?? declared?.replace(/^utf-16.*/, "utf-8") ?? "utf-8";
}
