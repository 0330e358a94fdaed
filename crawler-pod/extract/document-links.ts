import { getBOMEncoding, legacyHookDecode, normalizeEncoding } from "@exodus/bytes/encoding.js";
import sniffEncoding from "html-encoding-sniffer";
import { charsetOf, mediaTypeOf, type ReplyHead } from "../fetch/reply-head.ts";
import { cssLinks } from "./css-links.ts";
import { type HtmlLinks, htmlLinks } from "./html-links.ts";

export type DocumentKind = "html" | "xhtml" | "css" | "unlabelled";

export interface DocumentLinks extends HtmlLinks {
  /** The encoding in which a browser would send the links' queries. */
  encoding: string;
}

/** Browsers look for a meta charset well past the 1,024 bytes that the standard promises. */
const MAX_PRESCAN_BYTES = 16 << 10;

/** What a reply is to be read as, if it can hold links. */
export function documentKind(head: ReplyHead, url: string): DocumentKind | undefined {
  const type = mediaTypeOf(head).toLowerCase();
  if (type === "text/html") return "html";
  if (type === "application/xhtml+xml" || type === "image/svg+xml") return "xhtml";
  if (type === "text/css" || (/^(no-type|text\/plain)$/.test(type) && /\.css($|\?)/i.test(url))) return "css";
  return /^(no-type|unknown\/unknown|application\/unknown|\*\/\*)$/.test(type) ? "unlabelled" : undefined;
}

export function htmlEncoding(bytes: Buffer, charset: string | undefined, xml: boolean): string {
  const options = xml ? { xml } : { maxPrescanBytes: MAX_PRESCAN_BYTES };
  return sniffEncoding(bytes, { transportLayerEncodingLabel: charset, ...options });
}

function cssEncoding(bytes: Buffer, charset = ""): string {
  const declared = normalizeEncoding(/^@charset "([^"]*)";/.exec(bytes.toString("latin1", 0, 64))?.[1] ?? "");
  return getBOMEncoding(bytes) ?? normalizeEncoding(charset) ?? declared?.replace(/^utf-16.*/, "utf-8") ?? "utf-8";
}

export function documentLinks(kind: DocumentKind, head: ReplyHead, bytes: Buffer): DocumentLinks {
  if (kind === "css") {
    return { links: cssLinks(legacyHookDecode(bytes, cssEncoding(bytes, charsetOf(head)))), encoding: "utf-8" };
  }
  if (kind === "unlabelled" && !/^(\xef\xbb\xbf)?\s*</.test(bytes.toString("latin1", 0, 512))) {
    return { links: [], encoding: "utf-8" };
  }
  const encoding = htmlEncoding(bytes, charsetOf(head), kind === "xhtml");
  return { ...htmlLinks(legacyHookDecode(bytes, encoding), kind === "xhtml"), encoding };
}
