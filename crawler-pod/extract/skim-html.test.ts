import { existsSync, readdirSync, readFileSync } from "node:fs";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { htmlLinks } from "./html-links.ts";
import { skimHtml } from "./skim-html.ts";

const OPTIONS = { css: true, javascript: true, forms: "All", agent: "trawl" };
/** Skimmed as text, skimmed as UTF-8 bytes, and tokenized. */
const threeWays = (html, xml = false) => [
  htmlLinks(html, { ...OPTIONS, xml }),
  htmlLinks(Buffer.from(html).toString("latin1"), { ...OPTIONS, xml, undecoded: true }),
  htmlLinks(html, { ...OPTIONS, xml, plain: true }),
];

test("skimming finds what the tokenizer finds in generated markup", async () => {
  const of = (...pieces) => fc.constantFrom(...pieces);
  const name = of(
    "a",
    "IMG",
    "p",
    "base",
    "svg",
    "math",
    "script",
    "style",
    "title",
    "textarea",
    "xmp",
    "iframe",
    "meta",
    "link",
    "plaintext",
    "x:y",
    "scriptx",
  );
  const value = of(
    "u",
    '"v.png"',
    "'w x'",
    '"a&amp;b&copy=&#x41"',
    '"\r\nz"',
    '"<a href=in>"',
    "t/",
    '"à\u00a0Š/€"',
    "Å…",
    '""',
    "robots",
    "nofollow",
    '"url(s)"',
    '">"',
    "",
  );
  const attribute = fc.tuple(
    of(" ", " ", "\r\n", "/", ""),
    of("href", "SRC", "class", "name", "content", "style", "srcdoc", "onclick", "é"),
    of("=", "=", " = ", ""),
    value,
  );
  const tag = fc
    .tuple(of("<", "<", "<", "</"), name, fc.array(attribute, { maxLength: 3 }), of(">", ">", ">", "/>", " >", ""))
    .map((parts) => parts.flat(2).join(""));
  const other = of(
    "<!--",
    "<!--[if IE]>",
    "-->",
    "--!>",
    "-",
    "<",
    ">",
    "<!DOCTYPE x>",
    "<?x",
    '<a href="',
    '<a href="p#q">',
    '<a class="c" href="à">',
    '">',
    "'/é/à.js'",
    "<![CDATA[",
    "]]>",
    "'/q/r.js'",
    "url(c\r\n)",
    "</script>",
    "</style >",
    "</svg>",
    "\0",
    "\ufeff",
  );
  const property = fc.property(
    fc.array(fc.oneof(tag, tag, other), { maxLength: 12, size: "max" }),
    fc.boolean(),
    (parts, xml) => {
      const [fast, undecoded, plain] = threeWays(parts.join(""), xml);
      expect([fast, undecoded]).toEqual([plain, plain]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 20_000 });
});

const MANUALS = ["/usr/share/doc/python3.11/html", "/usr/share/doc/postgresql-doc-15/html"];

test.skipIf(!MANUALS.every(existsSync))("and in Debian's manuals, of which it reads all", () => {
  const pages = MANUALS.flatMap((root) =>
    readdirSync(root, { recursive: true })
      .filter((name) => name.endsWith(".html"))
      .map((name) => `${root}/${name}`),
  );
  const unfinished = pages.filter((page) => {
    const html = readFileSync(page, "utf8");
    const [fast, undecoded, plain] = threeWays(html).map((found) => JSON.stringify(found));
    expect([fast, undecoded], page).toEqual([plain, plain]);
    return skimHtml(html, { start: () => undefined }) < html.length;
  });
  expect([pages.length > 1500, unfinished]).toEqual([true, []]);
});
