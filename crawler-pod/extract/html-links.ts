import { type Tokenizer, TokenizerMode } from "parse5";
import { cssLinks } from "./css-links.ts";
import { addElementLinks, type HtmlOptions, valueOf } from "./element-links.ts";
import { Constants } from "./javascript/constants.ts";
import { type FoundLinks, type Link, saysNofollow } from "./link.ts";
import { type MarkupHandler, readMarkup } from "./markup.ts";
import { withQuotedStrings } from "./quoted-strings.ts";
import { scriptLinks } from "./script-links.ts";
import { skimHtml } from "./skim-html.ts";

/** How deep markup is read inside srcdoc attributes, conditional comments, templates and strings. */
const MAX_NESTING = 2;
/** A script element of any other type holds a template or data. */
const SCRIPT_TYPE = /^$|script|json|module|babel|jsx|speculationrules/i;

export interface PageOptions extends HtmlOptions {
  /** A meta tag of this name counts like one named robots. */
  agent: string;
  xml: boolean;
  /** See `ScriptOptions`. */
  composes?: boolean;
  /** Leaves it all to the tokenizer, which defines the result. */
  plain?: boolean;
  /** The markup is UTF-8, with one character for each byte. Only the pieces that are looked at are decoded. */
  undecoded?: boolean;
}

/**
 * Elements whose content is not markup. noscript, noframes, noembed and iframe are left out on purpose: what they
 * hold is shown by some browser, and so belongs in an archive.
 */
const TEXT_MODES = new Map<string, Tokenizer["state"]>([
  ["script", TokenizerMode.SCRIPT_DATA],
  ["style", TokenizerMode.RAWTEXT],
  ["xmp", TokenizerMode.RAWTEXT],
  ["title", TokenizerMode.RCDATA],
  ["textarea", TokenizerMode.RCDATA],
  ["plaintext", TokenizerMode.PLAINTEXT],
]);

function fromUtf8(bytes: string): string {
  return /[\x80-\xff]/.test(bytes) ? Buffer.from(bytes, "latin1").toString() : bytes;
}

export function htmlLinks(html: string, ofPage: PageOptions, nesting = 0): FoundLinks {
  const found: FoundLinks = { links: [] };
  const markup = (text: string): Link[] =>
    text && nesting < MAX_NESTING ? htmlLinks(text, { ...ofPage, undecoded: false }, nesting + 1).links : [];
  const options = { ...ofPage, markup };
  let constants: Constants | undefined;
  let inline: { text: string; read: (text: string) => Link[] } | undefined;
  let foreignDepth = 0;

  const add = (links: Link[]): void => {
    for (const link of links) found.links.push(link);
  };
  const readScript = (type: string, text: string): Link[] => {
    const { composes, allQuoted, onCut } = options;
    const withQuoted = (links: Link[]): Link[] => (allQuoted ? withQuotedStrings(text, links) : links);
    if (/^importmap/i.test(type)) {
      found.importMaps ??= [];
      found.importMaps.push(text);
      return withQuoted([]);
    }
    if (!SCRIPT_TYPE.test(type) && /^\s*</.test(text)) return withQuoted(markup(text));
    constants ??= new Constants();
    return scriptLinks(text, { markup, constants, composes, allQuoted, onCut });
  };

  const handler: MarkupHandler = {
    start({ tagName, attrs, selfClosing }, tokenizer) {
      addElementLinks(tagName, attrs, options, found.links);
      if (tagName === "base") found.base ??= attrs.find(({ name }) => name === "href")?.value;
      else if (tagName === "iframe") add(markup(valueOf(attrs, "srcdoc")));
      else if (
        tagName === "meta" &&
        ["robots", options.agent.toLowerCase()].includes(valueOf(attrs, "name").toLowerCase())
      ) {
        found.nofollow ||= saysNofollow(valueOf(attrs, "content"));
      } else if ((tagName === "svg" || tagName === "math") && !selfClosing) foreignDepth++;
      // Only in XML and SVG is <script/> empty. Elsewhere it swallows what follows.
      if (selfClosing && (options.xml || foreignDepth > 0)) return;
      if (tagName === "style" && options.css) inline = { text: "", read: cssLinks };
      if (tagName === "script" && options.javascript)
        inline = { text: "", read: (text) => readScript(valueOf(attrs, "type").trim(), text) };
      if (tokenizer) tokenizer.state = TEXT_MODES.get(tagName) ?? tokenizer.state;
    },
    anchor: (reference) => void found.links.push({ reference, hop: "L" }),
    end(name) {
      if ((name === "svg" || name === "math") && foreignDepth > 0) foreignDepth--;
      if (inline) add(inline.read(inline.text));
      inline = undefined;
    },
    text(text) {
      if (inline) inline.text += text;
    },
    comment(text) {
      if (text.startsWith("[if ")) add(markup(text));
    },
  };
  const decode = options.undecoded ? fromUtf8 : String;
  const skimmed = options.plain ? 0 : skimHtml(html, handler, decode);
  if (skimmed < html.length) readMarkup(decode(html.slice(skimmed)), options.xml, handler);
  found.constants = constants?.list;
  return found;
}
