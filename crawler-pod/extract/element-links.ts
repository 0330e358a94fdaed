import { cssLinks } from "./css-links.ts";
import { type Link, refreshTarget } from "./link.ts";
import { srcsetUrls } from "./srcset.ts";

export interface Attribute {
  name: string;
  value: string;
}

/** Relations whose target is needed to show the page. */
const EMBEDDING_REL = /(^|\s)(stylesheet|(apple-touch-|mask-)?icon(-precomposed)?|(module)?preload|manifest)(\s|$)/i;
/** Relations that name a server, not a document. */
const SERVER_REL = /(^|\s)(dns-prefetch|preconnect)(\s|$)/i;
const SVG_EMBEDS = new Set(["image", "use", "feimage", "script"]);

function valueOf(attributes: Attribute[], name: string): string {
  return attributes.find((attribute) => attribute.name === name)?.value ?? "";
}

function hrefHop(tag: string, attributes: Attribute[]): Link["hop"] | undefined {
  if (tag !== "link") return tag === "base" ? undefined : SVG_EMBEDS.has(tag) ? "E" : "L";
  const rel = valueOf(attributes, "rel");
  return EMBEDDING_REL.test(rel) ? "E" : SERVER_REL.test(rel) ? undefined : "L";
}

/** Adds the links in one element's attributes. */
export function addElementLinks(tag: string, attributes: Attribute[], links: Link[]): void {
  const add = (reference: string | undefined, hop: Link["hop"] | undefined): void => {
    if (reference && hop) links.push({ reference, hop });
  };
  for (const { name, value } of attributes) {
    switch (name) {
      case "href":
      case "xlink:href":
        add(value, hrefHop(tag, attributes));
        break;
      case "src":
      case "lowsrc":
      case "poster":
      case "background":
        add(value, "E");
        break;
      case "data":
        if (tag === "object") add(value, "E");
        break;
      case "cite":
      case "longdesc":
        add(value, "L");
        break;
      case "srcset":
      case "imagesrcset":
        for (const url of srcsetUrls(value)) add(url, "E");
        break;
      case "style":
        for (const link of cssLinks(value)) links.push(link);
        break;
      case "content":
        if (tag === "meta" && /^refresh$/i.test(valueOf(attributes, "http-equiv"))) add(refreshTarget(value), "R");
        break;
    }
  }
}
