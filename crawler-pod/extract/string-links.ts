import type { GuessRank } from "../uri/crawl-uri.ts";
import { cssLinks } from "./css-links.ts";
import { guessIfLikely, guessOf } from "./guess.ts";
import { hasFileName, isAbsolute, isLikelyUrl, mayBeUrl } from "./likely-url.ts";
import type { Link } from "./link.ts";
import { srcsetUrls } from "./srcset.ts";

const MARKUP = /<[a-z][\w-]*\s[^<>]{0,2000}?=|<(style|script)>/i;
const STYLE = /url\(|@import /i;
const SOURCE_SET = /\S \d+(\.\d+)?[wx]\s*(,|$)/;
const ENCODED = /^(https?%3A)?%2F/i;
const MAX_LIST_LENGTH = 1 << 16;

/** Reads a document that a string holds. The callers have these, since markup and scripts hold strings in turn. */
export interface NestedReaders {
  markup?: (text: string) => Link[];
  /** For JSON, and any other text with quotes in it. */
  script?: (text: string) => Link[];
}

/** Nothing says that a script ever uses what it holds. A link to another site is no part of the page in any case. */
function asGuesses(links: Link[]): Link[] {
  return links
    .filter(({ reference }) => mayBeUrl(reference.trim()))
    .map(({ reference, hop, expects, rank = hop === "E" && !expects ? "loaded" : "named" }) => {
      return { reference, hop: hop === "L" && isAbsolute(reference) ? "L" : "X", rank, expects };
    });
}

function listedFiles(text: string): string[] {
  if (text.length > MAX_LIST_LENGTH || !/[,|; ]/.test(text)) return [];
  if (SOURCE_SET.test(text)) return srcsetUrls(text).filter(isLikelyUrl);
  const items = text.split(/[,|;\s]+/).filter(Boolean);
  return items.every((item) => hasFileName(item) && isLikelyUrl(item)) ? items : [];
}

/** A URL as a page's template would have escaped it. */
function withoutEscapes(text: string): string {
  const plain = ENCODED.test(text) ? (new URLSearchParams(`u=${text}`).get("u") ?? "") : text;
  return plain.replace(/&(amp|#0*38|#x26);/gi, "&");
}

/** A quick test that most words and dotted names fail. */
export function mayHoldUrl(text: string): boolean {
  if (/[/<"']|url\(|%2F/i.test(text)) return true;
  return /\.\w{2,11}($|[\s?#,;|])/.test(text) && (/[\s?#,;|]/.test(text) || hasFileName(text));
}

/** The URLs in a string that may hold anything: one URL, a list of them, a style, markup or JSON. */
export function stringLinks(value: string, rank: GuessRank, nested: NestedReaders): Link[] {
  if (!mayHoldUrl(value)) return [];
  const text = value.trim();
  if (/^\s*[[{]/.test(text) && text.includes('"')) return nested.script?.(text) ?? [];
  if (nested.markup && MARKUP.test(text)) return asGuesses(nested.markup(text));
  if (STYLE.test(text)) return asGuesses(cssLinks(text));
  const listed = listedFiles(text);
  if (listed.length > 0) return listed.map((file) => guessOf(file, rank));
  const whole = guessIfLikely(withoutEscapes(text), rank);
  return whole.length === 0 && /["']/.test(text) ? (nested.script?.(text) ?? []) : whole;
}
