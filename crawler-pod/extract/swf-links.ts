import { inflateLeniently } from "./inflate.ts";
import { isLikelyUrl } from "./likely-url.ts";
import type { Link } from "./link.ts";

const MAX_INFLATED = 50 << 20;
const DEFINE_SPRITE = 39;
/** Buttons, frames, placed clips, imports and text fields: the tags that can hold ActionScript 1 or 2, or a URL. */
const ACTION_TAGS = new Set([7, 12, 26, 34, 37, 57, 59, 70, 71]);
const DO_ABC_UNNAMED = 72;
const DO_ABC = 82;
const GET_URL = 0x83;

function addGuess(bytes: Buffer, links: Link[]): void {
  const text = bytes.length > 2083 ? "" : bytes.toString();
  if (isLikelyUrl(text) && !/[\0-\x1f\ufffd]/.test(text)) links.push({ reference: text, hop: "X", fromPage: true });
}

/** Looks at each string that ends in a zero, which needs no knowledge of the many records that actions sit in. */
function addActionLinks(tag: Buffer, links: Link[]): void {
  let start = 0;
  for (let end = tag.indexOf(0); end >= 0; end = tag.indexOf(0, start)) {
    // GetURL is its code, its length in two bytes, the URL and a window's name.
    const length = start >= 3 && tag[start - 3] === GET_URL ? tag.readUInt16LE(start - 2) : 0;
    const isGetUrl = length > 2 && end > start && tag.indexOf(0, end + 1) === start + length - 1;
    if (isGetUrl) links.push({ reference: tag.toString("utf8", start, end), hop: "L", fromPage: true });
    else if (end - start > 2) addGuess(tag.subarray(start, end), links);
    start = end + 1;
  }
}

/** ActionScript 3 keeps its strings in a pool, after those of its numbers. */
function addAbcLinks(abc: Buffer, links: Link[]): void {
  let position = 4;
  const number = (): number => {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = abc[position++] ?? 0;
      value += (byte & 127) * 2 ** shift;
      if (byte < 128) break;
    }
    return value;
  };
  const eachEntry = (read: () => void): void => {
    for (let count = number(); count > 1 && position < abc.length; count--) read();
  };
  eachEntry(number);
  eachEntry(number);
  eachEntry(() => (position += 8));
  eachEntry(() => {
    const length = number();
    addGuess(abc.subarray(position, position + length), links);
    position += length;
  });
}

/** The URLs in a Flash movie, plain or compressed with zlib. */
export function swfLinks(bytes: Buffer): Link[] {
  const links: Link[] = [];
  const signature = bytes.toString("latin1", 0, 3);
  const body =
    signature === "CWS"
      ? inflateLeniently(bytes.subarray(8), MAX_INFLATED)
      : signature === "FWS"
        ? bytes.subarray(8)
        : undefined;
  if (!body) return links;
  // After the frame's size, whose first five bits give the width of its four numbers, the rate and the count.
  let position = Math.ceil((5 + 4 * ((body[0] ?? 0) >> 3)) / 8) + 4;
  while (position + 6 <= body.length) {
    const header = body.readUInt16LE(position);
    const code = header >> 6;
    const long = (header & 63) === 63;
    const start = position + (long ? 6 : 2);
    const tag = body.subarray(start, start + (long ? body.readUInt32LE(position + 2) : header & 63));
    // A sprite's own tags follow its id and count, and are read like the movie's.
    position = start + (code === DEFINE_SPRITE ? 4 : tag.length);
    if (ACTION_TAGS.has(code)) addActionLinks(tag, links);
    else if (code === DO_ABC_UNNAMED) addAbcLinks(tag, links);
    else if (code === DO_ABC) addAbcLinks(tag.subarray(tag.indexOf(0, 4) + 1), links);
  }
  return links;
}
