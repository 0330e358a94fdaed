import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { documentKind, sniffKind } from "./document-kind.ts";
import { pdfLinks } from "./pdf-links.ts";
import { scriptLinks } from "./script-links.ts";
import { swfLinks } from "./swf-links.ts";
import { listingLinks, universalLinks } from "./text-links.ts";
import { xmlLinks } from "./xml-links.ts";

const short = (links) => links.map(({ reference, hop }) => `${hop} ${reference}`);
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, "latin1")));

test.each([
  [`import a from "./a.js"; import("/b.mjs"); import "lodash/c.js"`, ["E ./a.js", "E /b.mjs", "E lodash/c.js"]],
  [
    String.raw`{"u":"http:\/\/b.test\/x?y=1\u0026z","j":"{\"p\":\"\/in\/side\"}"}`,
    ["X http://b.test/x?y=1&z", "X /in/side"],
  ],
  [
    `// don't\nx = 'img/a.png' + "text/html" + '.png' + "a.b.c" + "1.5" + "/" + \`/t/\${x}\` + 'n/a' + "http://www.w3.org/2000/svg"`,
    ["X img/a.png"],
  ],
  [String.raw`document.write("<img src=\"d.gif\">")`, ["X d.gif"]],
])("the script %s", (script, links) => expect(short(scriptLinks(script))).toEqual(links));

test.each([
  [
    "sitemaps",
    "<urlset><url><loc> <![CDATA[http://a.test/?a&b]]> </loc><image:loc>i</image:loc></url><url><loc>http://a.test/cut",
    ["M http://a.test/?a&b", "E i"],
  ],
  [
    "feeds",
    '<rss><item><link>p</link><enclosure url="e.mp3"/><description>&lt;img src="d"&gt;</description></item></rss>',
    ["E e.mp3", "E d", "M p"],
  ],
  [
    "xml",
    '<?xml-stylesheet href="s.xsl"?><a xmlns="http://b.test/ns"><b href="h" c="/c.png">http://a.test/t</b></a>',
    ["E s.xsl", "L h", "X /c.png", "X http://a.test/t"],
  ],
  ["sitemaps", '<!DOCTYPE a [<!ENTITY e SYSTEM "file:///etc/passwd">]><urlset><loc>&e;</loc></urlset>', ["M &e;"]],
])("%s reads %s", (extractor, xml, links) => {
  const found = xmlLinks(xml);
  expect([found.extractor, short(found.links)]).toEqual([extractor, links]);
});

test("a PDF's links are found in any spelling, and inside object streams", () => {
  const pdf = bytes(
    "%PDF-1.5\n1 0 obj<</A<</S/URI/URI (rel\\(1\\)\\056html)>>>>endobj 2 0 obj<</URI<2f686578>>>endobj\n",
    "3 0 obj<</Type/ObjStm/Filter/FlateDecode>>\nstream\n",
    deflateSync("<</URI 9 0 R>> (http://a.test/(deep))"),
    "\nendstream 4 0 obj<</Length 9>>stream\n(http://a.test/only-text)\nendstream",
  );
  expect(short(pdfLinks(pdf))).toEqual(["L rel(1).html", "L /hex", "L http://a.test/(deep)"]);
});

test("a Flash movie's links are found in sprites and in both kinds of ActionScript", () => {
  const tag = (code, body) => bytes([((code << 6) | 63) & 255, code >> 2, body.length, 0, 0, 0], body);
  const actions = tag(12, bytes("\x83\x0b\0next\0_self\0\x96\x09\0\0pic.jpg\0\0"));
  const abc = tag(82, bytes("\0\0\0\0n\0", [16, 0, 46, 0, 2, 0x81, 1, 0, 0, 3], "\x04void\x08data.xml"));
  const body = bytes([0, 0, 0, 0, 0], tag(39, bytes([1, 0, 1, 0], actions, [0, 0])), abc, [0, 0]);
  for (const movie of [bytes("FWS\x09\0\0\0\0", body), bytes("CWS\x09\0\0\0\0", deflateSync(body))]) {
    expect(short(swfLinks(movie))).toEqual(["L next", "X pic.jpg", "X data.xml"]);
  }
});

test("the universal extractor reads bytes and UTF-16", () => {
  const file = bytes("\0\xffsee http://a.test/x), or www.b.test.\0\0", Buffer.from("https://c.test/w", "utf16le"));
  expect(short(universalLinks(file))).toEqual(["X http://a.test/x", "X http://www.b.test", "X https://c.test/w"]);
});

test("the names in an FTP folder cannot lead out of it", () => {
  expect(short(listingLinks(bytes("a b#\xe9\r\n..\r\n//evil.test/x\r\nhttp:y\r\nd/\r\n")))).toEqual([
    "L a%20b%23%E9",
    "L x",
    "L http%3Ay",
    "L d",
  ]);
});

test.each([
  ["application/octet-stream", "/a.pdf", "L", "", "pdf"],
  ["no-type", "/a", "L", "%PDF-1", "pdf"],
  ["text/plain", "/list", "PM", "http://a.test/", "sitemap"],
  ["text/html", "/map", "PM", "<?xml?><urlset>", "xml"],
  ["text/plain", "/notes.txt", "PMM", "http://a.test/", undefined],
  ["application/gzip", "/part.gz", "PMM", "<urlset>", "xml"],
  ["application/gzip", "/source.tar.gz", "PMM", "http://a.test/", undefined],
  ["image/png", "/a.css", "E", "", undefined],
])("%s at %s after %s", (type, path, hops, start, kind) => {
  const labelled = documentKind(type, { url: `http://a.test${path}`, hops });
  expect(labelled && sniffKind(labelled, bytes(start))).toBe(kind);
});
