import type { CrawlUri } from "../uri/crawl-uri.ts";
import { extensionOf } from "../uri/file-types.ts";
import { pathOf } from "../uri/url-parts.ts";

/** `sitemap` is one of any form, perhaps gzipped. `unlabelled` is told by its first bytes. */
export type DocumentKind =
  "html" | "xhtml" | "css" | "javascript" | "json" | "xml" | "sitemap" | "pdf" | "swf" | "unlabelled";

const BY_TYPE: [RegExp, DocumentKind][] = [
  [/^text\/html$/, "html"],
  [/^(application\/xhtml|image\/svg)\+xml$/, "xhtml"],
  [/^text\/css$/, "css"],
  [/(java|ecma|\/j)script$/, "javascript"],
  [/[/+]json$/, "json"],
  [/[/+]xml$/, "xml"],
  [/\/(x-)?pdf$/, "pdf"],
  [/shockwave-flash$/, "swf"],
];

const BY_EXTENSION = new Map<string, DocumentKind>([
  ["css", "css"],
  ["js", "javascript"],
  ["mjs", "javascript"],
  ["json", "json"],
  ["xml", "xml"],
  ["rss", "xml"],
  ["atom", "xml"],
  ["pdf", "pdf"],
  ["swf", "swf"],
]);

const NO_TYPE = /^(no-type|unknown\/unknown|application\/unknown|\*\/\*)$/;
const VAGUE_TYPE = /^(text\/plain|(application|binary)\/(octet-stream|(x-)?g(un)?zip))$/;

/** What a reply is to be read as, if it is of a kind that holds links. */
export function documentKind(mediaType: string, { url, hops }: CrawlUri): DocumentKind | undefined {
  const path = pathOf(url);
  const labelled = BY_TYPE.find(([type]) => type.test(mediaType))?.[1];
  if (labelled === "xml" || !(NO_TYPE.test(mediaType) || VAGUE_TYPE.test(mediaType))) {
    // Servers label sitemaps as anything.
    return labelled === "html" && /PR*MR*$/.test(hops) ? "unlabelled" : labelled;
  }
  if (/PR*MR*$/.test(hops) || /\.xml\.gz$|sitemap/i.test(path.slice(path.lastIndexOf("/")))) return "sitemap";
  return BY_EXTENSION.get(extensionOf(path)) ?? (NO_TYPE.test(mediaType) ? "unlabelled" : undefined);
}

/** The kind that the first bytes show, where the label did not. */
export function sniffKind(kind: DocumentKind, bytes: Buffer): DocumentKind | undefined {
  if (kind !== "unlabelled" && kind !== "sitemap") return kind;
  const start = bytes.toString("latin1", 0, 1024).replace(/^(\xef\xbb\xbf)?\s*/, "");
  if (start.startsWith("%PDF-")) return "pdf";
  if (/^[FC]WS[\0-\x3f]/.test(start)) return "swf";
  if (!start.startsWith("<")) return kind === "sitemap" ? kind : undefined;
  return /^<(\?xml|urlset|sitemapindex|rss|feed)/.test(start) && !/<html/i.test(start) ? "xml" : "html";
}
