// Reads a script as Heritrix does: whatever stands between two quotes and looks like a URL is tried from the page.
// Jobs with `extract.maxFailedGuesses: 0` rely on exactly these guesses, so the tests here are kept apart from those
// in likely-url.ts, which may become stricter.
import { namesFile, namesPage } from "../uri/file-types.ts";
import { guessOf } from "./guess.ts";
import { isAbsolute } from "./likely-url.ts";
import type { Link } from "./link.ts";

const QUOTED = /(["'`])([^\s"'`<>]{3,4096})(?=\1)/g;
const ESCAPE = /\\+(?:u([\da-f]{4})|x([\da-f]{2})|(\/|$)|)/gi;
const IMPORT = /\b(from|import) ?\(? ?$/;
const NAMESPACE =
  /^https?:\/\/(www\.)?(w3\.org\/(\d{4}|XML)\/|adobe\.com\/(AS3|\d{4})\/|ns\.adobe\.com\/|schema\.org(\/|$)|purl\.org\/)/;
const NOT_IN_A_PATH = /[\s<>{}[\]()^|*$\\"`;!]|^[^/?]*[:=+,@#&]/;

function withoutEscapes(text: string): string {
  return text.replace(ESCAPE, (match, long?: string, short?: string, plain?: string) => {
    const hex = long ?? short;
    return hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (plain ?? match);
  });
}

function looksLikeUrl(text: string): boolean {
  if (text.length < 3 || /[\s<>{}\\]/.test(text)) return false;
  if (isAbsolute(text)) return !/["`]/.test(text) && !NAMESPACE.test(text);
  const [path = ""] = text.split(/[?#]/, 1);
  if (NOT_IN_A_PATH.test(path)) return false;
  if (/^(\.\.?)?\/(\.\.\/)*[\p{L}\d_~%-][\p{L}\d_~%/-]/u.test(path)) return true;
  return /[^/.]\.\w+$/.test(path.slice(-8)) && (namesFile(path) || namesPage(path));
}

function wayOf({ hop, fromPage, reference }: Link): string {
  return `${hop} ${fromPage} ${reference}`;
}

/** Adds the quoted strings that `links` do not have, which would otherwise count twice towards `extract.maxLinks`. */
export function withQuotedStrings(script: string, links: Link[]): Link[] {
  const byWay = new Map<string, Link>();
  for (const match of script.matchAll(QUOTED)) {
    const text = match[2] ?? "";
    if (!text.includes(".") && !text.includes("/")) continue;
    const reference = text.includes("\\") ? withoutEscapes(text) : text;
    if (!looksLikeUrl(reference)) continue;
    const isImport = IMPORT.test(script.slice(Math.max(0, match.index - 10), match.index));
    if (isImport && !/^(\.{0,2}\/|https?:)/.test(reference)) continue;
    const link: Link = isImport ? { reference, hop: "E" } : { ...guessOf(reference), fromPage: true };
    byWay.set(wayOf(link), link);
  }
  for (const link of links) byWay.delete(wayOf(link));
  return [...links, ...byWay.values()];
}
