// Deflating images, video and encoded bodies gains next to nothing, and takes twice as long as text does.

const SEGMENT = 1024;
/** A shorter stretch is not worth ending a deflate stream for. */
const MIN_SEGMENTS = 3;
/** Random bytes have 2,046 equal pairs in a segment, give or take 45. At this many, a code could save about 2%. */
const MAX_EQUAL_PAIRS = 2600;
/** After this many even segments in a row, only every fourth is counted. */
const TRUSTED_AFTER = 8;
/** Repeats are looked for after this byte, which random ones have four times in a segment. */
const ANCHOR = 0xa7;

/** How far back deflate can refer. */
export const WINDOW = 32 << 10;

export interface Stretch {
  start: number;
  end: number;
}

const counts = new Uint16Array(256);
/** Where four bytes were last met after an anchor, by the first two. What other records have left is harmless. */
const places = new Int32Array(4096);

function isEvenlySpread(bytes: Buffer, start: number): boolean {
  let equalPairs = 0;
  counts.fill(0);
  for (let at = start; at < start + SEGMENT && equalPairs <= MAX_EQUAL_PAIRS; at++) {
    const byte = bytes[at] as number;
    equalPairs += (counts[byte] as number)++;
  }
  return equalPairs <= MAX_EQUAL_PAIRS;
}

/** Whether 24 bytes in a row are ASCII, as are the names in a ZIP file and the dictionaries of a PDF. */
function hasText(view: DataView, start: number): boolean {
  let words = 0;
  for (let at = start; at < start + SEGMENT; at += 8) {
    words = (view.getInt32(at) | view.getInt32(at + 4)) & 0x80808080 ? 0 : words + 1;
    if (words === 3) return true;
  }
  return false;
}

/** Whether a segment has a run of bytes that has come before. */
function repeats(bytes: Buffer, start: number): boolean {
  const segment = bytes.subarray(start, start + SEGMENT - 4);
  let repeated = false;
  for (let index = segment.indexOf(ANCHOR); index >= 0; index = segment.indexOf(ANCHOR, index + 1)) {
    const at = start + index + 1;
    const word = bytes.readInt32LE(at);
    const slot = word & (places.length - 1);
    const place = places[slot] as number;
    repeated ||= place < at && at - place <= WINDOW && bytes.readInt32LE(place) === word;
    places[slot] = at;
  }
  return repeated;
}

/** The stretches of these bytes that deflate would not shrink, in their order. */
export function incompressibleStretches(bytes: Buffer): Stretch[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const stretches: Stretch[] = [];
  let start = 0;
  for (let end = 0; end <= bytes.length; end += SEGMENT) {
    const isLast = end + SEGMENT > bytes.length;
    const inARow = (end - start) / SEGMENT;
    const isTrusted = inARow >= TRUSTED_AFTER && inARow % 4 !== 0;
    if (!isLast && !hasText(view, end) && (isTrusted || isEvenlySpread(bytes, end)) && !repeats(bytes, end)) continue;
    if (inARow >= MIN_SEGMENTS) stretches.push({ start, end: isLast ? bytes.length : end });
    start = end + SEGMENT;
  }
  return stretches;
}
