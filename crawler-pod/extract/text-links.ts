import type { Link } from "./link.ts";

const UNIVERSAL_BYTES = 1 << 20;

function linesOf(text: string): string[] {
  return text.split(/[\r\n]+/).filter(Boolean);
}

/** A sitemap with one URL on each line. */
export function textSitemapLinks(text: string): Link[] {
  const urls = linesOf(text)
    .map((line) => line.trim())
    .filter((line) => /^https?:\/\//i.test(line));
  return urls.map((reference) => ({ reference, hop: "M" }));
}

/** The names in an FTP folder. Their bytes are kept, whatever encoding they are in. */
export function listingLinks(listing: Buffer): Link[] {
  const escape = (char: string): string => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  return linesOf(listing.toString("latin1"))
    .map((line) => line.split("/").findLast(Boolean) ?? ".")
    .filter((name) => name !== "." && name !== "..")
    .map((name) => ({ reference: name.replace(/[^\w.~,+=@()-]/g, escape), hop: "L" }));
}

/** What looks like a URL in bytes of any kind, also in UTF-16. */
export function universalLinks(bytes: Buffer): Link[] {
  const narrow = bytes.toString("latin1", 0, UNIVERSAL_BYTES);
  const wide = (narrow.match(/(?:[!-~]\0){8,2083}/g) ?? []).join(" ").replaceAll("\0", "");
  return Array.from(
    `${narrow} ${wide}`.matchAll(/\b(?:(?:https?|ftp):\/\/|www\.(?=[\w-]{1,63}\.))[!#-&(-;=?-[\]_a-z~]{3,2083}/gi),
    ([text]) => {
      let end = text.length;
      while (".,;:!?)]".includes(text.charAt(end - 1))) end--;
      return { reference: (/^www/i.test(text) ? "http://" : "") + text.slice(0, end), hop: "X" };
    },
  );
}
