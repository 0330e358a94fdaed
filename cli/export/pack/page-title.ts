import { isUtf8 } from "node:buffer";
import { legacyHookDecode } from "@exodus/bytes/encoding.js";
import { decodeHTML } from "entities/decode";
import { htmlEncoding, textEncoding } from "../../../crawler-pod/extract/encoding.ts";
import { decodeContent } from "../../../crawler-pod/http/content-coding.ts";
import { charsetOf, headerList, mediaTypeOf, type ReplyHead } from "../../../crawler-pod/http/reply-head.ts";

/** How much of a page is searched, before and after its content coding is undone. Inline styles can come first. */
export const TITLE_SEARCH_BYTES = 2 << 20;
/** Nearly every page has its title within this. */
const FIRST_BYTES = 16 << 10;
const MAX_TITLE_LENGTH = 500;
/** A `<title>` within these is text, or is not the page's. */
const SKIPPED = new Set("script style textarea xmp iframe noembed noframes noscript template svg math".split(" "));

export function isHtml(mediaType: string): boolean {
  return /^(text\/html|application\/xhtml\+xml)$/i.test(mediaType);
}

/** Where the tag that is open at `from` has ended, or -1. */
function endOfTag(html: string, from: number): number {
  const marks = /=\s*["']|>/g;
  for (marks.lastIndex = from; ;) {
    const mark = marks.exec(html)?.[0].at(-1);
    if (mark === undefined) return -1;
    if (mark === ">") return marks.lastIndex;
    marks.lastIndex = html.indexOf(mark, marks.lastIndex) + 1;
    if (marks.lastIndex === 0) return -1;
  }
}

/** The markup in the first title element. It passes over each character once, however hostile the page. */
function titleMarkup(html: string): string | undefined {
  const starts = /<(?:!--|([a-z][^\s/>]*))/gi;
  for (let start = starts.exec(html); start; start = starts.exec(html)) {
    const name = start[1]?.toLowerCase();
    const end = name === undefined ? html.indexOf("-->", start.index + 2) : endOfTag(html, starts.lastIndex);
    if (end < 0) return undefined;
    starts.lastIndex = end;
    if (name === undefined || (name !== "title" && !SKIPPED.has(name))) continue;
    if (html[end - 2] === "/" && name !== "title") continue;
    const endTag = new RegExp(`</${name}[\\s/>]`, "gi");
    endTag.lastIndex = end;
    const close = endTag.exec(html)?.index;
    if (close === undefined) return undefined;
    if (name === "title") return html.slice(end, close);
    starts.lastIndex = close;
  }
  return undefined;
}

function titleIn(bytes: Buffer, head: ReplyHead): string | undefined {
  const charset = charsetOf(head);
  const isXml = /xml$/i.test(mediaTypeOf(head));
  const encoding = isXml ? textEncoding(bytes, charset) : htmlEncoding(bytes, charset);
  if (encoding.toLowerCase() !== "windows-1252") return titleMarkup(legacyHookDecode(bytes, encoding));
  // That is also the guess for a page that names none, and hardly any text in it is valid UTF-8 by chance.
  const markup = titleMarkup(bytes.toString("latin1"));
  if (markup === undefined) return undefined;
  const own = Buffer.from(markup, "latin1");
  return isUtf8(own) ? own.toString() : legacyHookDecode(own, encoding);
}

/** A page's title as one line of plain text, if it has one. `payload` is the start of its body, in its content coding. */
export async function pageTitle(head: ReplyHead, payload: Buffer): Promise<string | undefined> {
  const codings = headerList(head, "content-encoding");
  const bytes = (await decodeContent(payload, codings, TITLE_SEARCH_BYTES)).bytes.subarray(0, TITLE_SEARCH_BYTES);
  const markup =
    titleIn(bytes.subarray(0, FIRST_BYTES), head) ?? (bytes.length > FIRST_BYTES ? titleIn(bytes, head) : undefined);
  const text = decodeHTML(markup?.trimStart().slice(0, FIRST_BYTES) ?? "")
    .replace(/[\u202a-\u202e\u2066-\u2069]/g, "")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  const title = text.length > MAX_TITLE_LENGTH ? `${text.slice(0, MAX_TITLE_LENGTH).replace(/\p{Cs}$/u, "")}…` : text;
  return title || undefined;
}
