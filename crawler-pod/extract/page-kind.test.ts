import { expect, test } from "vitest";
import { NO_SCRIPTS, pageKindOf } from "./page-kind.ts";

const kindOf = (html, url = "http://a.test/x/1") => pageKindOf(Buffer.from(html), url).id;
const TEMPLATE = `<script src="../app.js?v=1"></script><script>show("first", 1)</script><p data-id="1">One`;

test("pages of one template are of one kind", () => {
  const other = `<script src=/app.js?v=2></script><script>show("second", 22)</script><h1 data-id="2">Two</h1>
    <script type="application/ld+json">{"name": true}</script>`;
  expect(kindOf(other, "http://a.test/y/z/2")).toBe(kindOf(TEMPLATE));
});

test.each([
  `<script src="/gallery.js"></script>`,
  `<script>loadComments()</script>`,
  `<div data-gallery="1">`,
  `<video-player>`,
  `<video>`,
  `<iframe src="//b.test/"></iframe>`,
])("%s makes another kind", (more) => {
  expect(kindOf(TEMPLATE + more)).not.toBe(kindOf(TEMPLATE));
});

test("only a page that can run nothing has no scripts", () => {
  expect(kindOf(`<p data-id=1><a onclick="x()"><script type="application/ld+json">{}</script>`)).toBe(NO_SCRIPTS);
  for (const html of ["<BODY ONLOAD='x()'>", "<SCRIPT>x()", "<frame src=a>", `<script data-x="${"<b>"}" src=a.js>`])
    expect(kindOf(html), html).not.toBe(NO_SCRIPTS);
  expect(pageKindOf(Buffer.from("\uFEFF<script>x()</script>", "utf16le"), "http://a.test/").id).not.toBe(NO_SCRIPTS);
});
