import type { CrawlUri, Destination } from "../uri/crawl-uri.ts";
import { pathOf } from "../uri/url-parts.ts";

/** `sitemap` is one of any form, perhaps gzipped. `playlist` is HLS, M3U or PLS. `unlabelled` is told by its first bytes. */
export type DocumentKind =
  | "html"
  | "xhtml"
  | "css"
  | "javascript"
  | "json"
  | "manifest"
  | "markdown"
  | "playlist"
  | "dash"
  | "xml"
  | "sitemap"
  | "pdf"
  | "swf"
  | "unlabelled";

const BY_TYPE: [RegExp, DocumentKind][] = [
  [/^text\/html$/, "html"],
  [/^(application\/xhtml|image\/svg)\+xml$/, "xhtml"],
  [/^text\/css$/, "css"],
  [/(java|ecma|\/j)script$/, "javascript"],
  [/\/manifest\+json$/, "manifest"],
  [/[/+]json$/, "json"],
  [/\/(x-)?(web-)?markdown$/, "markdown"],
  [/mpegurl$|\/(x-)?scpls$/, "playlist"],
  [/\/dash\+xml$|dash\.mpd$/, "dash"],
  [/[/+]xml$/, "xml"],
  [/\/(x-)?pdf$/, "pdf"],
  [/shockwave-flash$/, "swf"],
];

const BY_EXTENSION = new Map<string, DocumentKind>([
  ["css", "css"],
  ["js", "javascript"],
  ["mjs", "javascript"],
  ["json", "json"],
  ["webmanifest", "manifest"],
  ["md", "markdown"],
  ["markdown", "markdown"],
  ["m3u8", "playlist"],
  ["m3u", "playlist"],
  ["pls", "playlist"],
  ["mpd", "dash"],
  ["xml", "xml"],
  ["rss", "xml"],
  ["atom", "xml"],
  ["pdf", "pdf"],
  ["swf", "swf"],
]);

const BY_DESTINATION: Record<Destination, DocumentKind | undefined> = {
  script: "javascript",
  style: "css",
  manifest: "manifest",
  playlist: "playlist",
  sitemap: "sitemap",
  file: undefined,
};

const NO_TYPE = /^(no-type|unknown\/unknown|application\/unknown|\*\/\*)$/;
const VAGUE_TYPE = /^(text\/plain|(application|binary)\/(octet-stream|(x-)?g(un)?zip))$/;

/** What the reference to a URI and its name say, whatever the server does. */
function expectedKind({ url, hops, expects }: CrawlUri): DocumentKind | undefined {
  const path = pathOf(url);
  const name = path.slice(path.lastIndexOf("/"));
  if (/PR*MR*$/.test(hops) || (/MR*$/.test(hops) && /(?<!\.tar)\.gz$/.test(name))) return "sitemap";
  const named = BY_EXTENSION.get(name.slice(name.lastIndexOf(".") + 1).toLowerCase());
  // A module may import JSON and style sheets.
  if (expects === "script" && (named === "json" || named === "css")) return named;
  return (expects && BY_DESTINATION[expects]) ?? named;
}

/** What a reply is to be read as, if it is of a kind that holds links. */
export function documentKind(mediaType: string, uri: CrawlUri): DocumentKind | undefined {
  const labelled = BY_TYPE.find(([type]) => type.test(mediaType))?.[1];
  if (labelled === "html" && !uri.expects && !uri.hops.endsWith("M") && !uri.hops.endsWith("R")) return labelled;
  const expected = expectedKind(uri);
  // Servers label these as anything.
  if (expected === "sitemap") return labelled === "html" ? "unlabelled" : labelled === "xml" ? labelled : expected;
  if (labelled === "html") return uri.expects && expected && expected !== "xml" ? expected : labelled;
  if (expected === "manifest" && labelled === "json") return expected;
  if (!labelled && (expected === "playlist" || expected === "dash")) return expected;
  if (!NO_TYPE.test(mediaType) && !VAGUE_TYPE.test(mediaType)) return labelled;
  if (/\.xml\.gz$|sitemap[^/]*$/i.test(pathOf(uri.url)) && (expected ?? "xml") === "xml") return "sitemap";
  return expected ?? (NO_TYPE.test(mediaType) ? "unlabelled" : undefined);
}

function sniffUnlabelled(kind: DocumentKind, start: string): DocumentKind | undefined {
  if (start.startsWith("%PDF-")) return "pdf";
  if (/^[FC]WS[\0-\x3f]/.test(start)) return "swf";
  if (start.startsWith("#EXTM3U")) return "playlist";
  if (!start.startsWith("<")) return kind === "sitemap" ? kind : undefined;
  return /^<(\?xml|urlset|sitemapindex|rss|feed|MPD)/.test(start) && !/<html/i.test(start) ? "xml" : "html";
}

/** The kind that the first bytes show, where the label did not or cannot be trusted. */
export function sniffKind(kind: DocumentKind, bytes: Buffer, mediaType = ""): DocumentKind | undefined {
  if (kind === "html") return kind;
  const start = bytes.toString("latin1", 0, 1024).replace(/^(\xef\xbb\xbf)?\s*/, "");
  const sniffed = kind === "unlabelled" || kind === "sitemap" ? sniffUnlabelled(kind, start) : kind;
  if (sniffed === "xml") return /<(\w+:)?MPD[\s>]/.test(start) ? "dash" : sniffed;
  // A program that writes a style sheet often forgets to say so, and an error page is what it says.
  if (mediaType === "text/html" && start.startsWith("<") && !/^<(\?xml|MPD)/.test(start)) return "html";
  return sniffed === "playlist" && /[\0-\x08]|^</.test(start) ? undefined : sniffed;
}
