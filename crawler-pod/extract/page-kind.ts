import { hash } from "node:crypto";

/** Pages that run the same scripts on the same sort of markup are likely to need a browser alike. */
export interface PageKind {
  /** `NO_SCRIPTS`, or a hash. */
  id: string;
  /** For the report. */
  scripts: number;
  /** It has a head or a body, unlike a piece that a script puts into a page. */
  whole: boolean;
}

export const NO_SCRIPTS = "no-scripts";

const MAX_BYTES = 4 << 20;
const MAX_PARTS = 2000;

const ACTIVE_TAG = /<(script|i?frame|object|embed)\b([^<>]{0,4000})/gi;
const SCRIPT_END = /<\/script/gi;
const SOURCE = /\s(?:src|data)\s{0,9}=\s{0,9}["']?([^"'\s?#>]*)/i;
const DATA_BLOCK = /\stype\s{0,9}=\s{0,9}["']?[\w/+-]{0,40}json/i;
/** These run without a reader's doing. */
const HANDLER = /\son(?:load|error|pageshow|scroll|animationstart|toggle|focus)\s{0,9}=/i;
/** What scripts look for when they decide what to load. */
const HOOK = /\s(?:data|hx|x|ng|v)-[a-z][a-z-]{0,40}|<(?:[a-z]{1,20}-[a-z-]{1,40}|video|audio|canvas)\b/g;
/** Strings and numbers differ from page to page in one template. */
const VALUE = /"[^"\n]{0,500}"|'[^'\n]{0,500}'|\d+/g;

/** It takes linear time, and needs no parser: a tag in a comment only makes another kind. */
export function pageKindOf(bytes: Buffer, url: string): PageKind {
  const isUtf16 = bytes.subarray(0, 4).includes(0);
  const text = bytes.toString("latin1", 0, MAX_BYTES);
  const html = isUtf16 ? text.replaceAll("\0", "") : text;
  const whole = /<(!doctype|html|head|body)\b/i.test(html.slice(0, 64 << 10));
  const parts = new Set<string>();
  let scripts = 0;
  ACTIVE_TAG.lastIndex = 0;
  for (let tag = ACTIVE_TAG.exec(html); tag && parts.size < MAX_PARTS; tag = ACTIVE_TAG.exec(html)) {
    const [, name = "", attributes = ""] = tag;
    const reference = SOURCE.exec(attributes)?.[1];
    const source = reference === undefined ? undefined : URL.parse(reference, url);
    if (name.toLowerCase() !== "script") {
      parts.add(`frame ${source?.host}`);
      continue;
    }
    SCRIPT_END.lastIndex = ACTIVE_TAG.lastIndex;
    const end = SCRIPT_END.exec(html)?.index ?? html.length;
    const code = html.slice(ACTIVE_TAG.lastIndex, end);
    ACTIVE_TAG.lastIndex = end;
    if (DATA_BLOCK.test(attributes)) continue;
    scripts++;
    parts.add(source?.href ?? code.slice(0, 4000).replace(VALUE, ""));
  }
  if (HANDLER.test(html)) parts.add("handlers");
  if (parts.size === 0 && bytes.length <= MAX_BYTES) return { id: NO_SCRIPTS, scripts, whole };
  for (const [hook] of html.matchAll(HOOK)) if (parts.size < MAX_PARTS) parts.add(hook.trim());
  return { id: hash("sha1", [...parts].sort().join("\n")).slice(0, 8), scripts, whole };
}
