import { crc32 } from "node:zlib";

const MAX_BYTES = 1 << 20;
const HIDDEN = /<(script|style)\b[^]*?(<\/\1|$)|<!--[^]*?(-->|$)/gi;

/** The runs of text between a page's tags. It is only ever compared, so no entity is decoded. */
export function phrasesOf(html: Buffer): string[] {
  const shown = html.toString("utf8", 0, MAX_BYTES).replace(HIDDEN, "<");
  return shown
    .split(/<[^<>]*>?/)
    .map((phrase) => phrase.trim())
    .filter(Boolean);
}

export function hashOf(texts: string[]): number {
  return crc32(texts.join("\n"));
}
