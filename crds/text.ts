import { InputError } from "./input-error.ts";

/** Decodes a file that a person saved. A byte-order mark selects UTF-16; anything else must be UTF-8. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const mark = Buffer.from(bytes.subarray(0, 2)).toString("hex");
  const text = new TextDecoder(mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8").decode(bytes);
  const bad = text.search(/[\0\ufffd]/);
  if (bad < 0) return text;
  const line = text.slice(0, bad).split(/\r\n|\r|\n/).length;
  throw new InputError(`${name} line ${line}: is not UTF-8; save the file as UTF-8`);
}
