import { type Token, Tokenizer, TokenizerMode } from "parse5";
import { cssLinks } from "./css-links.ts";
import { addElementLinks } from "./element-links.ts";
import type { Link } from "./link.ts";

export interface HtmlLinks {
  links: Link[];
  /** The first base element's href. */
  base?: string;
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

/** Reads tokens and builds no tree, which keeps time linear and memory flat however deep the markup nests. */
export function htmlLinks(html: string, xml = false): HtmlLinks {
  const found: HtmlLinks = { links: [] };
  let style: string | undefined;
  let foreignDepth = 0;

  const endStyle = (): void => {
    if (style) for (const link of cssLinks(style)) found.links.push(link);
    style = undefined;
  };
  const onText = (token: Token.CharacterToken): void => {
    if (style !== undefined) style += token.chars;
  };
  const ignore = (): void => undefined;

  const tokenizer: Tokenizer = new Tokenizer(
    {},
    {
      onStartTag({ tagName, attrs, selfClosing }) {
        addElementLinks(tagName, attrs, found.links);
        if (tagName === "base") found.base ??= attrs.find(({ name }) => name === "href")?.value;
        if ((tagName === "svg" || tagName === "math") && !selfClosing) foreignDepth++;
        // Only in XML and SVG is <script/> empty. Elsewhere it swallows what follows.
        if (selfClosing && (xml || foreignDepth > 0)) return;
        if (tagName === "style") style = "";
        tokenizer.state = TEXT_MODES.get(tagName) ?? tokenizer.state;
      },
      onEndTag({ tagName }) {
        if ((tagName === "svg" || tagName === "math") && foreignDepth > 0) foreignDepth--;
        endStyle();
      },
      onEof: endStyle,
      onCharacter: onText,
      onWhitespaceCharacter: onText,
      onNullCharacter: ignore,
      onComment: ignore,
      onDoctype: ignore,
    },
  );
  tokenizer.write(html, true);
  return found;
}
