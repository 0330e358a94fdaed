import { decodeHTMLAttribute } from "entities/decode";
import { type Attribute, INERT_NAMES } from "./element-links.ts";
import type { MarkupHandler, Tag } from "./markup.ts";

const SPACE = "[\\t\\n\\f\\r ]";
const RAW_TEXT = "script|style|xmp|title|textarea";
/** Elements that matter whatever their attributes. */
const NOTABLE = `${RAW_TEXT}|plaintext|base|svg|math`;
const INERT = [...INERT_NAMES, "aria-[a-z]+"].join("|");
const MAX_ATTRIBUTES = 64;

const INERT_ATTRIBUTES = `(?: (?:${INERT})="[^"]*"){0,4}`;
/** The commonest tags come first, with nothing to try in them. A link to a place in the page itself leads nowhere. */
const NOTHING = new RegExp(
  `(?:[^<]+|</(?!svg|math)[a-z][a-z\\d]*>|<(?:span|code|div) class="[^"]*">|<a${INERT_ATTRIBUTES} href="#[^"]*"${INERT_ATTRIBUTES}>` +
    `|<(?!${NOTABLE})[a-z][a-z\\d]*(?:${SPACE}+(?:${INERT})="[^"]*"){0,16}${SPACE}*/?>` +
    "|<(?![a-z!?/])|<(?:!doctype|\\?)[^>]*>){0,500}",
  "iy",
);
/** Most of a page's links, with nothing in them to decode. */
const ANCHOR = new RegExp(`<a${INERT_ATTRIBUTES} href="((?![jJ#])[!#%'-;=-z|~]+)"${INERT_ATTRIBUTES}>`, "y");
const TAG_NAME = /<\/?[a-z][\w:.-]*/iy;
const ATTRIBUTE = new RegExp(
  `${SPACE}+([\\w:.@-]+)(?:${SPACE}*=${SPACE}*(?:"([^"]*)"|'([^']*)'|([^\\t\\n\\f\\r >"'][^\\t\\n\\f\\r >]*)))?`,
  "y",
);
const TAG_END = new RegExp(`${SPACE}*/?>`, "y");
const COMMENT_END = /--!?>/g;
const RAW_TEXT_ENDS = new Map(
  RAW_TEXT.split("|").map((name) => [name, new RegExp(`</${name}[\\t\\n\\f\\r />]`, "gi")]),
);

function matchAt(pattern: RegExp, html: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(html);
}

/** Gives the text that a piece of the markup stands for. */
export type Decode = (piece: string) => string;

function textOf(piece: string, decode: Decode): string {
  return decode(piece.includes("\r") ? piece.replace(/\r\n?/g, "\n") : piece);
}

function tagAt(html: string, start: number, decode: Decode): (Tag & { closing: boolean; end: number }) | undefined {
  const opening = matchAt(TAG_NAME, html, start)?.[0];
  if (!opening) return undefined;
  const attrs: Attribute[] = [];
  let position = start + opening.length;
  while (attrs.length < MAX_ATTRIBUTES) {
    const match = matchAt(ATTRIBUTE, html, position);
    if (!match) break;
    position += match[0].length;
    const name = match[1]?.toLowerCase() ?? "";
    const value = textOf(match[2] ?? match[3] ?? match[4] ?? "", decode);
    if (!attrs.some((other) => other.name === name))
      attrs.push({ name, value: value.includes("&") ? decodeHTMLAttribute(value) : value });
  }
  const ending = matchAt(TAG_END, html, position)?.[0];
  if (!ending) return undefined;
  const closing = opening[1] === "/";
  return {
    tagName: opening.slice(closing ? 2 : 1).toLowerCase(),
    attrs,
    selfClosing: ending.endsWith("/>"),
    closing,
    end: position + ending.length,
  };
}

/** Each of these gives the position after what it has read, or nothing if it has read nothing. */
function readComment(html: string, start: number, handler: MarkupHandler, decode: Decode): number | undefined {
  const end = html.startsWith(">", start) || html.startsWith("->", start) ? null : matchAt(COMMENT_END, html, start);
  if (end) handler.comment?.(decode(html.slice(start, end.index)));
  return end ? end.index + end[0].length : undefined;
}

function readElement(html: string, start: number, handler: MarkupHandler, decode: Decode): number | undefined {
  const href = handler.anchor && matchAt(ANCHOR, html, start)?.[1];
  if (href) {
    const end = ANCHOR.lastIndex;
    handler.anchor?.(href);
    return end;
  }
  const tag = tagAt(html, start, decode);
  if (!tag || tag.tagName === "plaintext") return undefined;
  const textEnd = tag.closing ? undefined : RAW_TEXT_ENDS.get(tag.tagName);
  if (!textEnd) {
    if (tag.closing) handler.end?.(tag.tagName);
    else handler.start(tag);
    return tag.end;
  }
  const found = matchAt(textEnd, html, tag.end);
  const text = html.slice(tag.end, found?.index);
  const endTag = found && tagAt(html, found.index, decode);
  // A comment in a script can hide its end tag.
  if (!endTag || tag.selfClosing || (tag.tagName === "script" && text.includes("<!--"))) return undefined;
  handler.start(tag);
  handler.text?.(textOf(text, decode));
  handler.end?.(tag.tagName);
  return endTag.end;
}

/**
 * Reads well-behaved HTML several times as fast as a tokenizer, by passing over text and tags that hold no link.
 * It stops at the first thing that it is not sure of, and gives that position for the tokenizer to go on from.
 */
export function skimHtml(html: string, handler: MarkupHandler, decode: Decode = (piece) => piece): number {
  if (html.includes("\0")) return 0;
  let position = 0;
  while (position < html.length) {
    NOTHING.lastIndex = position;
    NOTHING.test(html);
    const next =
      NOTHING.lastIndex > position
        ? NOTHING.lastIndex
        : html.startsWith("<!--", position)
          ? readComment(html, position + 4, handler, decode)
          : readElement(html, position, handler, decode);
    if (next === undefined) break;
    position = next;
  }
  return position;
}
