import * as fc from "fast-check";
import { parse } from "parse5";
import { expect, test } from "vitest";
import { rulebook } from "../../test/support/rulebook.ts";
import { outlinksOf } from "../workers/outlinks.ts";
import { cssLinks } from "./css-links.ts";
import { addElementLinks } from "./element-links.ts";
import { headerLinks } from "./header-links.ts";
import { htmlLinks as read } from "./html-links.ts";

const OPTIONS = { css: true, javascript: true, forms: "Get", agent: "trawl", xml: false };
const htmlLinks = (html) => read(html, OPTIONS);
const short = (links) => links.map(({ reference, hop }) => `${hop} ${reference}`);

test.each([
  ['<A HREF=a?x=1&amp;y=2&copy=3><img src="b" src="no">', ["L a?x=1&y=2&copy=3", "E b"]],
  [
    '<img srcset="/w=8,h=4/a.jpg 1x,/b.jpg 2x, c,  d (a,b) 3x,e">',
    ["E /w=8,h=4/a.jpg", "E /b.jpg", "E c", "E d", "E e"],
  ],
  ['<link rel="Shortcut Icon" href=a><link rel=next href=b><link rel=preconnect href=c>', ["E a", "L b"]],
  ["<meta http-equiv=Refresh content=\"0; URL='a'x\"><meta name=x content='1;url=b'>", ["R a"]],
  ['<style>@import "a"; p { content: "b" }</style><p style="background: url(c)">', ["E a", "E c"]],
  ['<script>"<a href=a>"</script><!-- <a href=b> --><textarea><a href=c></textarea>', []],
  [
    "<noscript><img src=a></noscript><noframes><a href=b></noframes><iframe src=c><a href=d>",
    ["E a", "L b", "E c", "L d"],
  ],
  ["<svg><style/><title/><use xlink:href=a /></svg><a href=b><script/><a href=c>", ["E a", "L b"]],
  [
    '<img data-src=a.jpg data-lazy-srcset="b 1x, c 2x" data-bg="/d.png" data-id="1.5">',
    ["E a.jpg", "E b", "E c", "X /d.png"],
  ],
  [
    '<div data-href="http://b.test/" onclick="open(\'e.html\')"><a href="javascript:go(\'/f/g\')">',
    ["L http://b.test/", "X e.html", "X /f/g"],
  ],
  ['<form action=s><form method=POST action=t><option value="/u/v.html"><option value=1>', ["L s", "L /u/v.html"]],
  [
    '<param name=Movie value=m.swf><param name=flashvars value="f=v.flv&a=1"><applet codebase=j code=p.Q>',
    ["E m.swf", "X v.flv", "E j/p/Q.class"],
  ],
  ["<meta property=og:image content=/o.jpg><meta name=x content=/no.jpg>", ["X /o.jpg"]],
  ['<iframe srcdoc="<img src=i>"></iframe><!--[if IE]><script src=j></script><![endif]-->', ["E i", "E j"]],
])("%s", (html, links) => expect(short(htmlLinks(html).links)).toEqual(links));

test("style sheets give what they load, and not what they only mention", () => {
  const css = `@namespace url(no); /* url(no) */ @import url(a) print; @font-face { src: url("b") format("no") }
    p { fill: url(#no); background: image-set("c" 1x, url(d) type("no")) }`;
  expect(short(cssLinks(css))).toEqual(["E a", "E b", "E c", "E d"]);
});

test("headers give redirects and links, with their bytes escaped as they are", () => {
  const headers = [
    ["location", "/caf\xe9"],
    ["content-location", "a"],
    ["refresh", "5,b"],
    ["link", "<c>; rel=next, <d>; rel=preload"],
  ];
  expect(short(headerLinks({ status: 301, headers }))).toEqual(["R /caf%E9", "L a", "R b", "L c", "E d"]);
  expect(headerLinks({ status: 200, headers: headers.slice(0, 1) })).toEqual([]);
});

test("the first base counts for every link, and an embed outranks a link to the same URL", async () => {
  const found = htmlLinks('<a href="p#1"><base href="/f/"><base href="/no/"><a href="p#2"><a href=q><img src=q>');
  const { uris } = outlinksOf(
    { url: "http://a.test/x/y/", hops: "L" },
    [{ ...found, encoding: "utf-8" }],
    { maxLinks: 99 },
    await rulebook(),
  );
  expect(uris.map(({ url, hops }) => `${hops} ${url}`)).toEqual([
    "LL http://a.test/f/p",
    "LE http://a.test/f/q",
    "LL http://a.test/f/",
  ]);
});

test("tag soup has the links that parse5's tree of it has", async () => {
  const pieces = [
    "<a href=",
    "<img src=",
    "<p style=url(",
    "x",
    "y",
    '"',
    "'",
    ">",
    "/",
    " ",
    "<",
    "&amp;",
    "&#65",
    "\r\n",
    "\0",
    "=",
    "<!--",
    "-->",
    "<!",
    "<?",
  ];
  const tags = ["script", "title", "textarea", "xmp", "div", "table"].flatMap((tag) => [`<${tag}>`, `</${tag}>`]);
  const walk = (node, links) => {
    if (node.attrs) addElementLinks(node.tagName, node.attrs, OPTIONS, links);
    for (const child of node.childNodes ?? []) walk(child, links);
    return links;
  };
  const property = fc.property(
    fc.array(fc.constantFrom(...pieces, ...tags, ">", ">"), { maxLength: 40, size: "max" }),
    (parts) => {
      const html = parts.join("");
      const { links } = read(html, { ...OPTIONS, javascript: false });
      expect(new Set(short(links))).toEqual(new Set(short(walk(parse(html), []))));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 5000 });
});

// In quadratic time any of these would take hours, and so fail the test by its time limit.
test.each(['<a x="', "<div>", "<a b ", "<style>(", "<img srcset=,", "<!--<", "<svg>"])(
  "5 MB of %s is read to its end",
  (piece) => {
    expect(htmlLinks(`<a href=first>${piece.repeat(5e6 / piece.length)}`).links[0]).toEqual({
      reference: "first",
      hop: "L",
    });
  },
);
