import { gunzipSync } from "node:zlib";
import { InputError, messageOf } from "./values/input-error.ts";

export const MAX_LIST_BYTES = 256 << 20;

/** UTF-16 without its mark shows by the zero half of each ASCII character. */
export function encodingOf([first, second, third, fourth]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && fourth === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second && third === 0) ? "utf-16be" : "utf-8";
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n|\r|\n/).length;
}

/** Decodes a file that a person saved, in UTF-8 or UTF-16. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  const bad = text.search(/[\0\ufffd]/);
  if (bad < 0) return text;
  const cause =
    text[bad] === "\0"
      ? "has a zero byte, so the file is damaged or is no text"
      : "is not UTF-8; save the file as UTF-8";
  throw new InputError(`${name} line ${lineAt(text, bad)}: ${cause}`);
}

function unzipped(bytes: Uint8Array, name: string): Uint8Array {
  try {
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes, { maxOutputLength: MAX_LIST_BYTES }) : bytes;
  } catch (error) {
    throw new InputError(
      error instanceof RangeError
        ? `${name} is larger than 256Mi when unpacked`
        : `${name} is a damaged gzip file: ${messageOf(error)}`,
    );
  }
}

/** The same for a list, which may be gzipped. One that is in neither encoding is taken for windows-1252, as `guessed` says. */
export function decodeList(packed: Uint8Array, name: string): { text: string; guessed: boolean } {
  const bytes = unzipped(packed, name);
  if (bytes.length > MAX_LIST_BYTES) throw new InputError(`${name} is larger than 256Mi`);
  if (/^(504b0304|d0cf11e0)/.test(Buffer.from(bytes.subarray(0, 4)).toString("hex")))
    throw new InputError(`${name} is a workbook or a ZIP file; save the list as CSV or text`);
  try {
    return { text: decodeText(bytes, name), guessed: false };
  } catch (error) {
    if (bytes.includes(0)) throw error;
    return { text: new TextDecoder("windows-1252").decode(bytes), guessed: true };
  }
}
