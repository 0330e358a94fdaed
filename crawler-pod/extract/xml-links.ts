import type { Extractor } from "../../crds/settings/conditions.ts";
import { type Attribute, valueOf } from "./element-links.ts";
import { destinationOf } from "./guess.ts";
import { htmlLinks } from "./html-links.ts";
import { isLikelyUrl } from "./likely-url.ts";
import type { Link } from "./link.ts";
import { readMarkup } from "./markup.ts";

const ABSOLUTE = /^(https?|ftp):\/\/\S+$/i;
const IN_A_FEED = { css: true, javascript: false, forms: "None", agent: "", xml: false } as const;

/** Reads one kind of XML. `text` is an element's own, and is given at its end. */
interface Dialect {
  extractor: Extractor;
  start(name: string, attributes: Attribute[]): void;
  end(name: string, text: string): void;
}

type Add = (reference: string, hop: Link["hop"], expects?: Link["expects"]) => void;

function sitemap(add: Add, isIndex: boolean): Dialect {
  return {
    extractor: "sitemaps",
    start: (_name, attributes) => add(valueOf(attributes, "href"), "L"),
    end(name, text) {
      const local = name.slice(name.indexOf(":") + 1);
      if (name === "image:loc" || local.endsWith("_loc")) add(text, "E");
      else if (local === "loc" || ((local === "sitemap" || local === "url") && ABSOLUTE.test(text)))
        add(text, "M", isIndex ? "sitemap" : undefined);
    },
  };
}

/** Each entry's own page is an M hop, like a sitemap's. */
function feed(add: Add): Dialect {
  let entry: { page?: string; guid?: string } | undefined;
  const addPage = (url: string): void => {
    if (entry && url && !entry.page) entry.page = url;
    else add(url, "L");
  };
  return {
    extractor: "feeds",
    start(name, attributes) {
      if (name === "item" || name === "entry") entry = {};
      const href = valueOf(attributes, "href");
      const rel = valueOf(attributes, "rel");
      if (rel === "enclosure" || name.endsWith("image")) add(href, "E");
      else if (rel === "" || rel === "alternate") addPage(href);
      else add(href, "L");
      add(valueOf(attributes, "url") || valueOf(attributes, "src"), name === "source" ? "L" : "E");
    },
    end(name, text) {
      if (name === "item" || name === "entry") {
        add(entry?.page ?? entry?.guid ?? "", "M");
        entry = undefined;
      } else if (name === "link") addPage(text);
      else if (name === "guid" && entry && ABSOLUTE.test(text)) entry.guid = text;
      else if (["url", "icon", "logo"].includes(name)) add(text, "E");
      else if (text.includes("<"))
        for (const link of htmlLinks(text, IN_A_FEED).links) add(link.reference, link.hop === "R" ? "L" : link.hop);
    },
  };
}

function anyXml(add: Add): Dialect {
  const guess = (text: string): void => add(isLikelyUrl(text) ? text : "", "X", destinationOf(text));
  return {
    extractor: "xml",
    start(_name, attributes) {
      for (const { name, value } of attributes) {
        // A style sheet's expression, and no URL yet.
        if (value.includes("{")) continue;
        if (/(^|:)href$/.test(name)) add(value, "L");
        else if (name === "src") add(value, "E");
        // These name vocabularies, not documents.
        else if (!/^(xmlns|xsi:|namespace)/.test(name)) guess(value);
      }
    },
    end: (_name, text) => guess(text),
  };
}

function dialectOf(root: string, add: Add): Dialect {
  if (/(^|:)(urlset|sitemapindex)$/.test(root)) return sitemap(add, root.endsWith("index"));
  return /^(rss|(\w+:)?feed|rdf:rdf)$/.test(root) ? feed(add) : anyXml(add);
}

/** The links of a sitemap, a feed or other XML, as far as it can be read, with the extractor that this is a job for. */
export function xmlLinks(xml: string): { links: Link[]; extractor: Extractor } {
  const links: Link[] = [];
  const add: Add = (reference, hop, expects) => void (reference && links.push({ reference, hop, expects }));
  let dialect: Dialect | undefined;
  let text = "";
  readMarkup(xml, true, {
    start({ tagName, attrs }) {
      dialect ??= dialectOf(tagName, add);
      dialect.start(tagName, attrs);
      text = "";
    },
    end(name) {
      dialect?.end(name, text.trim());
      text = "";
    },
    text: (more) => (text += more),
    comment(instruction) {
      if (instruction.startsWith("?xml-stylesheet")) add(/\shref=["']([^"']*)/.exec(instruction)?.[1] ?? "", "E");
    },
  });
  return { links, extractor: dialect?.extractor ?? "xml" };
}
