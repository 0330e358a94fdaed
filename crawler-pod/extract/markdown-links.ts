import { createRequire } from "node:module";
import type MarkdownIt from "markdown-it";
import { hasFileName } from "./likely-url.ts";
import type { Link } from "./link.ts";

/** The parser keeps every token of a file, at many times its size. */
export const MAX_MARKDOWN_LENGTH = 2 << 20;

type Parser = InstanceType<typeof MarkdownIt>;

let parser: Parser | undefined;

/** Few crawls meet Markdown, and every thread would pay for loading it. */
function loadParser(): Parser {
  const Library = createRequire(import.meta.url)("markdown-it") as typeof MarkdownIt;
  return new Library({ html: true });
}

/** A site that shows Markdown makes routes of its links: from its own root, and with the file's name left out. */
function routedFile(reference: string): Link[] {
  const [path = ""] = reference.split(/[?#]/, 1);
  if (!path || /^([a-z]+:|\/\/)/i.test(path) || (hasFileName(path) && !path.endsWith(".md"))) return [];
  const file = path.endsWith("/") ? `${path}README.md` : path.replace(/(\.md)?$/, ".md");
  const fromRoot = { reference: file.replace(/^\//, ""), fromPage: true } as const;
  return [{ ...fromRoot, hop: "X", rank: "composed", expects: "file", otherwise: [{ reference: file }] }];
}

/** `isShownByScript` is for a file that a page loads, and not one that it links to. */
export function markdownLinks(text: string, markup: (html: string) => Link[], isShownByScript: boolean): Link[] {
  parser ??= loadParser();
  const tokens = parser
    .parse(text.slice(0, MAX_MARKDOWN_LENGTH), {})
    .flatMap((block) => [block, ...(block.children ?? [])]);
  return tokens.flatMap((token): Link[] => {
    if (token.type === "image") return [{ reference: String(token.attrGet("src")), hop: "E", expects: "file" }];
    if (token.type.startsWith("html_")) return markup(token.content);
    if (token.type !== "link_open") return [];
    const reference = String(token.attrGet("href"));
    return [{ reference, hop: "L" }, ...(isShownByScript ? routedFile(reference) : [])];
  });
}
