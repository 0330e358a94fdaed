import type { Settings } from "../../crds/settings.ts";
import { cssLinks } from "./css-links.ts";
import { guessIfLikely } from "./guess.ts";
import { isLikelyUrl } from "./likely-url.ts";
import { type Link, refreshLinks } from "./link.ts";
import { scriptLinks, type ScriptOptions } from "./script-links.ts";
import { srcsetUrls } from "./srcset.ts";
import { mayHoldUrl, type NestedReaders, stringLinks } from "./string-links.ts";

export interface Attribute {
  name: string;
  value: string;
}

/** What is read inside HTML. */
export interface HtmlOptions extends Pick<ScriptOptions, "allQuoted" | "onCut"> {
  css: boolean;
  javascript: boolean;
  forms: Settings["extract"]["forms"];
  /** Both are on unless they are false. */
  framesAsEmbeds?: boolean;
  formValues?: boolean;
  /** For markup in a script's strings and in attributes. */
  markup?: NestedReaders["markup"];
}

/** Attributes that lead nowhere by themselves. */
export const INERT_NAMES = new Set(
  "class id title lang role alt align valign width height colspan rowspan scope name type summary border rel target accesskey tabindex dir xmlns cellspacing cellpadding".split(
    " ",
  ),
);
/** Where lazy loaders keep what they will put in src and srcset. */
const LAZY_SOURCE = /^data-((lazy|original|full|hi-res|large)-?)?(src|original|lazy)$/;
const LAZY_SOURCE_SET = /^data-([a-z]+-)?(srcset|bgset|original-set)$/;
/** Relations whose target is needed to show the page. */
const EMBEDDING_RELS: [RegExp, Link["expects"]][] = [
  [/(^|\s)stylesheet(\s|$)/i, "style"],
  [/(^|\s)modulepreload(\s|$)/i, "script"],
  [/(^|\s)manifest(\s|$)/i, "manifest"],
  [/(^|\s)(([a-z-]{1,20}-)?icon(-precomposed)?|apple-touch-startup-image|image_src)(\s|$)/i, "file"],
  [/(^|\s)(preload|prefetch|import)(\s|$)/i, undefined],
];
const ANY_EMBEDDING_REL = new RegExp(EMBEDDING_RELS.map(([form]) => form.source).join("|"), "i");
const PRELOADED_AS = new Map<string, Link["expects"]>([
  ["script", "script"],
  ["style", "style"],
  ["image", "file"],
  ["font", "file"],
]);
/** Elements whose `src` is never a page. */
const SOURCE_OF = new Map<string, Link["expects"]>([
  ["script", "script"],
  ...["img", "image", "input", "source", "track", "video", "audio"].map((tag) => [tag, "file"] as const),
]);
/** Frameworks and custom elements have attributes of their own for URLs. */
const OWN_ATTRIBUTE = /^(data-|x-|ng-|v-|hx-|:)|url|src|href|image|img|poster|file|path|config|props|options/;
/** What a template has in the place of a URL. */
const PLACEHOLDER = /\{\{|\$\{|<%|\{%/;
/** Relations that name a server, not a document. */
const SERVER_REL = /(^|\s)(dns-prefetch|preconnect)(\s|$)/i;
const SVG_EMBEDS = new Set(["image", "use", "feimage", "script"]);

export function valueOf(attributes: Attribute[], name: string): string {
  return attributes.find((attribute) => attribute.name === name)?.value ?? "";
}

function link(reference: string | undefined, hop: Link["hop"], expects?: Link["expects"]): Link[] {
  return reference && !PLACEHOLDER.test(reference) ? [{ reference, hop, expects }] : [];
}

function hrefLinks(tag: string, href: string, attributes: Attribute[]): Link[] {
  // A fragment alone is a place in the page itself.
  if (tag === "base" || href.startsWith("#")) return [];
  if (tag !== "link") return SVG_EMBEDS.has(tag) ? link(href, "E", SOURCE_OF.get(tag)) : link(href, "L");
  const rel = valueOf(attributes, "rel");
  const embedding = ANY_EMBEDDING_REL.test(rel) && EMBEDDING_RELS.find(([form]) => form.test(rel));
  if (embedding) return link(href, "E", embedding[1] ?? PRELOADED_AS.get(valueOf(attributes, "as")));
  return SERVER_REL.test(rel) ? [] : link(href, "L");
}

function sourceSetLinks(value: string): Link[] {
  return srcsetUrls(value).flatMap((url) => link(url, "E", "file"));
}

function inlineScriptLinks(script: string, { javascript, markup, allQuoted, onCut }: HtmlOptions): Link[] {
  return javascript ? scriptLinks(script, { markup, allQuoted, onCut }) : [];
}

/** For a value of unknown form, which some script of the page will read. */
function valueLinks(value: string, options: HtmlOptions): Link[] {
  if (!mayHoldUrl(value) || PLACEHOLDER.test(value)) return [];
  if (/^[^{[<"']*url\(/i.test(value)) return options.css ? cssLinks(value) : [];
  return stringLinks(value, "named", { markup: options.markup, script: (text) => inlineScriptLinks(text, options) });
}

function ownAttributeLinks(tag: string, { name, value }: Attribute, options: HtmlOptions): Link[] {
  if (INERT_NAMES.has(name) || name.startsWith("aria-") || name === "srcdoc") return [];
  if (name.endsWith("set") && LAZY_SOURCE_SET.test(name)) return sourceSetLinks(value);
  if (name !== "data-main" && !/[./%(<]/.test(value)) return [];
  if (LAZY_SOURCE.test(name) && /[./]/.test(value) && !/^[{[]/.test(value)) return link(value, "E", SOURCE_OF.get(tag));
  if (name === "data-main" && tag === "script") return link(value.replace(/(\.js)?$/, ".js"), "E", "script");
  if (!OWN_ATTRIBUTE.test(name) && !tag.includes("-")) return /^url\(/.test(value) ? valueLinks(value, options) : [];
  // Share buttons hold other sites' pages in these, which must not come into scope as embeds.
  const isPage = /href|url|link/.test(name) && !/image|img|video|src/.test(name);
  return valueLinks(value, options).map((found) =>
    isPage && found.reference === value && !found.expects ? { ...found, hop: "L" } : found,
  );
}

/** An object's or an applet's files are relative to its codebase. */
function inCodebase(files: string, attributes: Attribute[]): Link[] {
  const codebase = valueOf(attributes, "codebase");
  // Microsoft's objects name their installer there.
  const folder = !codebase || /\.cab|#/i.test(codebase) ? "" : codebase.replace(/\/?$/, "/");
  if (folder.length > 2083) return [];
  return files
    .split(/[\s,]+/)
    .flatMap((file) => link(file && (/^(\/|[a-z]+:)/i.test(file) ? file : folder + file), "E"));
}

function parameterLinks(value: string, attributes: Attribute[]): Link[] {
  const name = valueOf(attributes, "name").toLowerCase();
  if (name === "flashvars") return flashVariables(value);
  return ["movie", "src", "url", "filename"].includes(name) ? link(value, "E") : guessIfLikely(value, "named");
}

function flashVariables(query: string): Link[] {
  return [...new URLSearchParams(query).values()].flatMap((value) => guessIfLikely(value, "named"));
}

function formLinks(action: string, attributes: Attribute[], { forms }: HtmlOptions): Link[] {
  const gets = /^(get)?$/i.test(valueOf(attributes, "method"));
  return forms === "All" || (forms === "Get" && gets) ? link(action, "L") : [];
}

function metaName(attributes: Attribute[]): string {
  return ["property", "name", "itemprop"].map((name) => valueOf(attributes, name)).join(" ");
}

function attributeLinks(tag: string, { name, value }: Attribute, all: Attribute[], options: HtmlOptions): Link[] {
  switch (name) {
    case "href":
    case "xlink:href":
      if (/^\s*javascript:/i.test(value)) return inlineScriptLinks(value, options);
      return hrefLinks(tag, value, all);
    case "src":
      if (options.framesAsEmbeds === false && /^i?frame$/.test(tag)) return link(value, "L");
      return link(value, "E", SOURCE_OF.get(tag));
    case "lowsrc":
    case "poster":
    case "background":
      return link(value, "E", "file");
    case "data":
      return tag === "object" ? link(value, "E") : [];
    case "archive":
      return tag === "applet" || tag === "object" ? inCodebase(value, all) : [];
    case "code":
      return tag === "applet" && !valueOf(all, "archive")
        ? inCodebase(`${value.replace(/\.class$/, "").replaceAll(".", "/")}.class`, all)
        : [];
    case "cite":
    case "longdesc":
      return link(value, "L");
    case "srcset":
    case "imagesrcset":
      return sourceSetLinks(value);
    case "style":
      return options.css ? cssLinks(value) : [];
    case "action":
      return tag === "form" ? formLinks(value, all, options) : [];
    case "value":
      if (tag === "param") return parameterLinks(value, all);
      if (options.formValues === false) return [];
      if (tag === "option") return isLikelyUrl(value) ? link(value, "L") : [];
      return tag === "input" || tag === "button" ? valueLinks(value, options) : [];
    case "flashvars":
      return flashVariables(value);
    case "content":
      if (tag !== "meta") return [];
      if (/^refresh$/i.test(valueOf(all, "http-equiv"))) return refreshLinks(value);
      if (!mayHoldUrl(value)) return [];
      return /image|video|audio|player|thumbnail|logo|msapplication/i.test(metaName(all))
        ? guessIfLikely(value, "named")
        : [];
  }
  return name.startsWith("on") ? inlineScriptLinks(value, options) : ownAttributeLinks(tag, { name, value }, options);
}

/** Adds the links in one element's attributes. */
export function addElementLinks(tag: string, attributes: Attribute[], options: HtmlOptions, links: Link[]): void {
  for (const attribute of attributes)
    for (const found of attributeLinks(tag, attribute, attributes, options)) links.push(found);
}
