import { isAscii } from "node:buffer";
import { legacyHookDecode } from "@exodus/bytes/encoding.js";
import type { Settings } from "../../crds/settings.ts";
import type { Extractor } from "../../crds/settings/conditions.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { cssLinks } from "./css-links.ts";
import { dashLinks } from "./dash-links.ts";
import type { DocumentKind } from "./document-kind.ts";
import type { HtmlOptions } from "./element-links.ts";
import { htmlEncoding, textEncoding } from "./encoding.ts";
import { htmlLinks } from "./html-links.ts";
import { Constants } from "./javascript/constants.ts";
import type { FoundLinks, Link } from "./link.ts";
import { manifestLinks } from "./manifest-links.ts";
import { markdownLinks, MAX_MARKDOWN_LENGTH } from "./markdown-links.ts";
import { pdfLinks } from "./pdf-links.ts";
import { playlistLinks } from "./playlist-links.ts";
import { scriptLinks, type ScriptOptions } from "./script-links.ts";
import { swfLinks } from "./swf-links.ts";
import { textSitemapLinks } from "./text-links.ts";
import { xmlLinks } from "./xml-links.ts";

/** The extractors that may have a use for each kind. */
export const READERS: Record<DocumentKind, Extractor[]> = {
  html: ["html"],
  xhtml: ["html"],
  css: ["css"],
  javascript: ["javascript"],
  json: ["javascript"],
  manifest: ["javascript"],
  markdown: ["markdown"],
  playlist: ["media"],
  dash: ["media"],
  xml: ["xml", "sitemaps", "feeds", "media"],
  sitemap: ["sitemaps"],
  pdf: ["pdf"],
  swf: ["swf"],
  unlabelled: ["html", "xml", "sitemaps", "feeds", "media", "pdf", "swf"],
};

export interface Reading extends Pick<HtmlOptions, "forms" | "framesAsEmbeds" | "formValues"> {
  /** Those that are on for this document. */
  extractors: Extractor[];
  agent: string;
  media: Settings["extract"]["media"];
  /** See `ScriptOptions`. */
  composes: boolean;
}

function encodingOf(kind: DocumentKind | undefined, bytes: Buffer, charset: string | undefined): string {
  return kind === "html" ? htmlEncoding(bytes, charset) : textEncoding(bytes, charset);
}

function decoded(bytes: Buffer, encoding: string): string {
  const plain = /^(utf-8|windows-125\d)$/i.test(encoding) && isAscii(bytes);
  return plain ? bytes.toString("latin1") : legacyHookDecode(bytes, encoding);
}

export function textOf(
  kind: DocumentKind | undefined,
  bytes: Buffer,
  charset: string | undefined,
): { text: string; encoding: string } {
  const encoding = encodingOf(kind, bytes, charset);
  return { text: decoded(bytes, encoding), encoding };
}

/** Data may name files from its own place, as a format would, or from the page's, as the script that reads it would. */
function dataLinks(json: string, options: ScriptOptions): Link[] {
  return scriptLinks(json, options).map(({ reference, hop, rank, expects }) => {
    return { reference, hop, rank, expects, otherwise: [{ reference, fromPage: true }] };
  });
}

function linksByKind(
  kind: DocumentKind,
  bytes: Buffer,
  charset: string | undefined,
  reading: Reading,
  { url, hops, page }: CrawlUri,
  onCut: () => void,
): FoundLinks | undefined {
  const on = (extractor: Extractor): boolean => reading.extractors.includes(extractor);
  if (!READERS[kind].some(on)) return undefined;
  if (kind === "pdf") return { links: pdfLinks(bytes) };
  if (kind === "swf") return { links: swfLinks(bytes) };
  const encoding = encodingOf(kind, bytes, charset);
  const undecoded = kind === "html" && encoding.toLowerCase() === "utf-8";
  const text = undecoded ? bytes.toString("latin1") : decoded(bytes, encoding);
  const { forms, framesAsEmbeds, formValues, agent, media, composes } = reading;
  // Where guesses are not judged, a wrong one is not tried in another place, so the page must be among the first.
  const allQuoted = !composes;
  const inPage = {
    forms,
    framesAsEmbeds,
    formValues,
    agent,
    composes,
    allQuoted,
    onCut,
    css: on("css"),
    javascript: on("javascript"),
    xml: false,
  };
  const markup = (html: string): Link[] => htmlLinks(html, inPage, 1).links;
  const inScript = { markup, allQuoted, onCut };
  switch (kind) {
    case "css":
      return { links: cssLinks(text) };
    case "javascript":
      return { links: scriptLinks(text, { ...inScript, url, composes, constants: new Constants(page?.constants) }) };
    case "json":
      return { links: dataLinks(text, inScript) };
    case "manifest":
      return { links: [...manifestLinks(text), ...dataLinks(text, inScript)] };
    case "markdown":
      return {
        links: markdownLinks(text, markup, composes && /XR*$/.test(hops)),
        cut: text.length > MAX_MARKDOWN_LENGTH || undefined,
      };
    case "playlist":
      return { links: playlistLinks(text, media) };
    case "dash":
      return dashLinks(text, url, media);
    case "sitemap":
      return { links: textSitemapLinks(text) };
    case "xml": {
      const { links, extractor } = xmlLinks(text);
      return on(extractor) ? { links } : undefined;
    }
    case "html":
    case "xhtml":
    case "unlabelled":
      return { ...htmlLinks(text, { ...inPage, undecoded, xml: kind === "xhtml" }), encoding, runsScripts: true };
  }
}

/** Undefined if no extractor that is on reads this kind. */
export function documentLinks(
  kind: DocumentKind,
  bytes: Buffer,
  charset: string | undefined,
  reading: Reading,
  uri: CrawlUri,
): FoundLinks | undefined {
  // A script that is cut may lie deep inside the document.
  const scripts: Pick<FoundLinks, "cut"> = {};
  const found = linksByKind(kind, bytes, charset, reading, uri, () => {
    scripts.cut = true;
  });
  return found && { ...found, ...scripts };
}
