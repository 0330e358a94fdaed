import { inflateLeniently } from "./inflate.ts";
import type { Link } from "./link.ts";

/** For all the object streams of a file together. */
const MAX_INFLATED = 50 << 20;
const MAX_STRING = 8192;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f" };

/** A string in parentheses, which may hold balanced ones, and where it ends. */
function literalAt(text: string, start: number): [value: string, end: number] {
  let end = start + 1;
  for (let depth = 1; end < text.length && end - start < MAX_STRING; end++) {
    if (text[end] === "\\") end++;
    else if (text[end] === "(") depth++;
    else if (text[end] === ")" && --depth === 0) break;
  }
  const value = text
    .slice(start + 1, end)
    .replace(/\\(?:([0-7]{1,3})|\r\n?|\n|(.))/gs, (_, octal?: string, char: string = "") =>
      octal ? String.fromCharCode(Number.parseInt(octal, 8) & 255) : (ESCAPES[char] ?? char),
    );
  return [value, end];
}

function decode(bytes: Buffer): string {
  return bytes[0] === 0xfe && bytes[1] === 0xff ? new TextDecoder("utf-16be").decode(bytes) : bytes.toString();
}

/** The strings after /URI, and those that begin like a URL, since /URI may refer to a string that stands elsewhere. */
function addUris(text: string, links: Link[]): void {
  const opening = /\/URI\s{0,8}(?:\(|<([\da-f\s]{2,8192})>)|\((?=https?\\?:)/gi;
  for (let match; (match = opening.exec(text));) {
    let bytes = Buffer.from(match[1]?.replace(/\s/g, "") ?? "", "hex");
    if (match[1] === undefined) {
      const [value, end] = literalAt(text, opening.lastIndex - 1);
      bytes = Buffer.from(value, "latin1");
      opening.lastIndex = end;
    }
    const reference = decode(bytes);
    // An encrypted file's strings are noise.
    if (/^[^\0-\x1f\ufffd]+$/.test(reference.trim())) links.push({ reference, hop: "L" });
  }
}

/** Scans for link actions and builds no document, so a file that is cut short or damaged still gives its links. */
export function pdfLinks(bytes: Buffer): Link[] {
  const links: Link[] = [];
  const text = bytes.toString("latin1");
  const streamStart = />>\s{0,8}stream\r?\n?/g;
  let position = 0;
  let budget = MAX_INFLATED;
  for (let match; (match = streamStart.exec(text)); streamStart.lastIndex = position) {
    const outside = text.slice(position, match.index);
    addUris(outside, links);
    const end = text.indexOf("endstream", streamStart.lastIndex);
    position = end < 0 ? text.length : end;
    if (!outside.includes("/ObjStm") || budget <= 0) continue;
    const stream = bytes.subarray(streamStart.lastIndex, position);
    const objects = outside.includes("/FlateDecode") ? inflateLeniently(stream, budget) : stream;
    // A stream that failed may have been inflated as far as deflate can.
    budget -= objects?.length ?? stream.length * 1000;
    if (objects) addUris(objects.toString("latin1"), links);
  }
  addUris(text.slice(position), links);
  return links;
}
