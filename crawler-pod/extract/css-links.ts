import { tokenizer, TokenType } from "@csstools/css-tokenizer";
import type { Link } from "./link.ts";

/** Most styles in a page have none, and need no tokenizer. A backslash may spell any of the words. */
const MAY_HAVE_URL = /(url|src|image|image-set)\(|@import|\\/i;
const TAKES_URL_STRING = /^(url|src|image|(-webkit-)?image-set)$/i;

/** The images, fonts and imports of a style sheet or a style attribute. */
export function cssLinks(css: string): Link[] {
  const links: Link[] = [];
  if (!MAY_HAVE_URL.test(css)) return links;
  const tokens = tokenizer({ css });
  /** For each open parenthesis, whether a string directly inside is a URL. */
  const open: boolean[] = [];
  let atRule = "";
  while (!tokens.endOfFile()) {
    const token = tokens.nextToken();
    let reference = "";
    if (token[0] === TokenType.URL) reference = token[4].value;
    else if (token[0] === TokenType.String && (open.at(-1) ?? atRule === "import")) reference = token[4].value;
    else if (token[0] === TokenType.Function) open.push(TAKES_URL_STRING.test(token[4].value));
    else if (token[0] === TokenType.OpenParen) open.push(false);
    else if (token[0] === TokenType.CloseParen) open.pop();
    else if (token[0] === TokenType.AtKeyword) atRule = token[4].value.toLowerCase();
    else if (token[0] === TokenType.Semicolon || token[0] === TokenType.OpenCurly) atRule = "";
    // A namespace's URL is only a name, and url(#id) points into the document itself.
    if (reference && atRule !== "namespace" && !reference.startsWith("#"))
      links.push({ reference, hop: "E", expects: atRule === "import" ? "style" : "file" });
  }
  return links;
}
