import { isAscii } from "node:buffer";
import { legacyHookDecode } from "@exodus/bytes/encoding.js";
import type { Extractor } from "../../crds/settings/conditions.ts";
import { cssLinks } from "./css-links.ts";
import type { DocumentKind } from "./document-kind.ts";
import type { HtmlOptions } from "./element-links.ts";
import { htmlEncoding, textEncoding } from "./encoding.ts";
import { htmlLinks } from "./html-links.ts";
import type { FoundLinks, Link } from "./link.ts";
import { pdfLinks } from "./pdf-links.ts";
import { scriptLinks } from "./script-links.ts";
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
  xml: ["xml", "sitemaps", "feeds"],
  sitemap: ["sitemaps"],
  pdf: ["pdf"],
  swf: ["swf"],
  unlabelled: ["html", "xml", "sitemaps", "feeds", "pdf", "swf"],
};

export interface Reading {
  /** Those that are on for this document. */
  extractors: Extractor[];
  forms: HtmlOptions["forms"];
  agent: string;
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

/** For a document that is not run by another, also when it is in a frame. */
function ownRelative(links: Link[]): Link[] {
  for (const link of links) link.fromPage &&= undefined;
  return links;
}

/** Undefined if no extractor that is on reads this kind. */
export function documentLinks(
  kind: DocumentKind,
  bytes: Buffer,
  charset: string | undefined,
  reading: Reading,
): FoundLinks | undefined {
  const on = (extractor: Extractor): boolean => reading.extractors.includes(extractor);
  if (!READERS[kind].some(on)) return undefined;
  if (kind === "pdf") return { links: pdfLinks(bytes) };
  if (kind === "swf") return { links: swfLinks(bytes) };
  const encoding = encodingOf(kind, bytes, charset);
  const undecoded = kind === "html" && encoding.toLowerCase() === "utf-8";
  const text = undecoded ? bytes.toString("latin1") : decoded(bytes, encoding);
  switch (kind) {
    case "css":
      return { links: cssLinks(text) };
    case "javascript":
      return { links: scriptLinks(text) };
    case "json":
      return { links: ownRelative(scriptLinks(text)) };
    case "sitemap":
      return { links: textSitemapLinks(text) };
    case "xml": {
      const { links, extractor } = xmlLinks(text);
      return on(extractor) ? { links } : undefined;
    }
    case "html":
    case "xhtml":
    case "unlabelled": {
      const found = htmlLinks(text, {
        forms: reading.forms,
        agent: reading.agent,
        undecoded,
        css: on("css"),
        javascript: on("javascript"),
        xml: kind === "xhtml",
      });
      return { ...found, links: ownRelative(found.links), encoding };
    }
  }
}
