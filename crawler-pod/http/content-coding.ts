import type { Transform } from "node:stream";
import * as zlib from "node:zlib";

export interface Decoded {
  bytes: Buffer;
  /** For crawl.log, if not all of the content could be read. */
  note?: string;
}

const MAX_CODINGS = 3;
/** It takes a few milliseconds, in which its thread does nothing else. */
const MAX_AT_ONCE = 2 << 20;
const WHOLE_DECODERS = new Map<string, (bytes: Buffer, options: { maxOutputLength: number }) => Buffer>([
  ["gzip", zlib.gunzipSync],
  ["br", zlib.brotliDecompressSync],
]);

/** In the order in which they are undone. */
export function codingsToUndo(codings: string[]): string[] {
  return codings
    .filter((name) => name !== "identity")
    .reverse()
    .slice(0, MAX_CODINGS);
}

export function decoderFor(coding: string, bytes: Buffer): Transform | undefined {
  // These flush modes give what a cut body holds, where the default would fail.
  const finishFlush = zlib.constants.Z_SYNC_FLUSH;
  const chunkSize = 64 << 10;
  switch (coding) {
    case "gzip":
    case "x-gzip":
      return zlib.createGunzip({ finishFlush, chunkSize });
    case "deflate":
      // Many servers leave out the zlib header that this coding calls for.
      return bytes.length > 1 && (bytes.readUInt16BE() & 0x0f00) === 0x0800 && bytes.readUInt16BE() % 31 === 0
        ? zlib.createInflate({ finishFlush, chunkSize })
        : zlib.createInflateRaw({ finishFlush, chunkSize });
    case "br":
      return zlib.createBrotliDecompress({ finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH, chunkSize });
    case "zstd":
      return zlib.createZstdDecompress({ finishFlush: zlib.constants.ZSTD_e_flush, chunkSize });
    default:
      return undefined;
  }
}

function decodeWith(
  decoder: Transform | undefined,
  coding: string,
  bytes: Buffer,
  maxLength: number,
): Promise<Decoded> {
  const failed = `unsatisfiableContentEncoding:${coding.replace(/[^\w-]/g, "_").slice(0, 32)}`;
  if (!decoder) return Promise.resolve({ bytes, note: failed });
  return new Promise((resolve) => {
    const parts: Buffer[] = [];
    let length = 0;
    const end = (note?: string): void => {
      decoder.destroy();
      // If nothing could be decoded, the header was probably wrong and the content is plain.
      resolve({ bytes: note && length === 0 ? bytes : Buffer.concat(parts, Math.min(length, maxLength)), note });
    };
    decoder.on("data", (part: Buffer) => {
      parts.push(part);
      length += part.length;
      if (length > maxLength) end("extractTrunc");
    });
    decoder.on("error", () => end(failed)).on("end", end);
    decoder.end(bytes);
  });
}

/** Where a gzip member's deflate stream begins. Read from there, it is not lost to stray bytes after it. */
export function gzipHeaderLength(bytes: Buffer): number | undefined {
  if (bytes.length < 12 || bytes.readUInt16BE() !== 0x1f8b) return undefined;
  const flags = bytes.readUInt8(3);
  let length = flags & 4 ? 12 + bytes.readUInt16LE(10) : 10;
  for (const textField of [8, 16]) if (flags & textField) length = bytes.indexOf(0, length) + 1 || bytes.length;
  return length + (flags & 2);
}

/** Nearly every body is small and sound, and needs no stream. */
function decodeAtOnce(coding: string, bytes: Buffer, maxLength: number): Buffer | undefined {
  try {
    return WHOLE_DECODERS.get(coding)?.(bytes, { maxOutputLength: Math.min(maxLength, MAX_AT_ONCE) });
  } catch {
    return undefined;
  }
}

async function decodeOnce(coding: string, bytes: Buffer, maxLength: number): Promise<Decoded> {
  const whole = decodeAtOnce(coding, bytes, maxLength);
  if (whole) return { bytes: whole };
  const decoded = await decodeWith(decoderFor(coding, bytes), coding, bytes, maxLength);
  const start = decoded.note?.startsWith("unsatisfiable") && coding.endsWith("gzip") && gzipHeaderLength(bytes);
  if (!start) return decoded;
  const bare = await decodeWith(zlib.createInflateRaw(), coding, bytes.subarray(start), maxLength);
  return !bare.note && (decoded.bytes === bytes || bare.bytes.length >= decoded.bytes.length) ? bare : decoded;
}

/** Undoes Content-Encoding as far as it can, up to `maxLength` bytes. */
export async function decodeContent(bytes: Buffer, codings: string[], maxLength: number): Promise<Decoded> {
  let decoded: Decoded = { bytes };
  for (const coding of codingsToUndo(codings)) {
    if (decoded.bytes.length === 0) break;
    const next = await decodeOnce(coding, decoded.bytes, maxLength);
    decoded = { bytes: next.bytes, note: decoded.note ?? next.note };
  }
  return decoded;
}
