import { isLikelyUrl } from "./likely-url.ts";
import type { Link } from "./link.ts";

const ESCAPE = /\\+(?:u([\da-f]{4})|x([\da-f]{2})|(\/|$)|)/gi;
const IMPORT = /\b(from|import) ?\(? ?$/;

function unescape(text: string): string {
  return text.replace(ESCAPE, (match, long?: string, short?: string, plain?: string) => {
    const hex = long ?? short;
    return hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (plain ?? match);
  });
}

/**
 * The imports of a script, and its strings that look like URLs. It takes whatever stands between two quotes and
 * parses nothing, so a syntax error hides no link, and markup or JSON inside a string is read as well.
 */
export function scriptLinks(script: string): Link[] {
  const links: Link[] = [];
  for (const match of script.matchAll(/(["'`])([^\s"'`<>]{3,4096})(?=\1)/g)) {
    const text = match[2] ?? "";
    if (!text.includes(".") && !text.includes("/")) continue;
    const reference = text.includes("\\") ? unescape(text) : text;
    if (!isLikelyUrl(reference)) continue;
    const imported = IMPORT.test(script.slice(Math.max(0, match.index - 10), match.index));
    if (imported && /^(\.{0,2}\/|https?:)/.test(reference)) links.push({ reference, hop: "E" });
    else if (!imported) links.push({ reference, hop: "X", fromPage: true });
  }
  return links;
}
