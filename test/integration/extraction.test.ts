import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { crawl } from "../support/local-crawl.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

const typed = (type, body) => ({ headers: { "content-type": type }, body });
const paths = (web, host = "a.test") =>
  web
    .pages()
    .filter((name) => name.startsWith(host))
    .map((name) => name.slice(host.length))
    .sort();

test("a srcset gives whole URLs however long, the first base counts, and 5 MB of broken markup is read", async () => {
  const many = Array.from({ length: 150 }, (_, n) => `/w=${n},h=4/picture.jpg`);
  const web = await startWeb({
    "/x/y/": html(
      `<base href="/f/"><base href="/no/"><a href="p"><img srcset="${many.map((url, n) => `${url} ${n + 1}w`).join()}">${'<a x="'.repeat(833_333)}`,
    ),
  });
  await crawl(web, ["a.test/x/y/"], { scope: { preset: "Host" } });
  expect(paths(web)).toEqual([...many, "/f/", "/f/p", "/x/y/"].sort());
});

test("the readable sitemaps of robots.txt are read, and an embed's host does not bring its own", async () => {
  const map = (path) => () => `<urlset><url><loc><![CDATA[${web.url(`a.test/${path}`)}]]></loc></url></urlset>`;
  const gz = (body) => () => typed("application/gzip", body());
  const web = await startWeb({
    "/robots.txt": ({ host }) => ({ body: `Sitemap: ${web.url(`${host}/index`)}\nSitemap: /list` }),
    "/index": () =>
      typed(
        "text/xml",
        `<sitemapindex>${["plain", "packed", "corrupt", "bomb"].map((name) => `<sitemap><loc>/${name}.xml.gz</loc></sitemap>`).join("")}</sitemapindex>`,
      ),
    "/list": () => typed("text/plain", `${web.url("a.test/3")}\n${web.url("b.test/no")}`),
    "/plain.xml.gz": gz(map("1?a&b")),
    "/packed.xml.gz": gz(() => gzipSync(map("2")())),
    "/corrupt.xml.gz": gz(() => Buffer.concat([gzipSync("x").subarray(0, 10), Buffer.alloc(99, 255)])),
    "/bomb.xml.gz": gz(() => Buffer.concat(Array(2000).fill(gzipSync(Buffer.alloc(1 << 20, "\n"))))),
    "a.test/": () => html(`<img src="${web.url("b.test/i.png")}">`),
  });
  const { line } = await crawl(web, ["a.test/"]);
  expect(paths(web).filter((path) => /^\/\d/.test(path))).toEqual(["/1?a&b", "/2", "/3"]);
  expect(line(web.url("a.test/2")).hops).toBe("PMMM");
  expect(line(web.url("a.test/bomb.xml.gz")).notes).toBe("extractTrunc");
  expect(paths(web, "b.test")).toEqual(["/i.png"]);
});

const DOCUMENTS = {
  headers: { status: 302, headers: { location: "/from-headers" } },
  css: typed("text/css", "p { background: url(/from-css) }"),
  javascript: typed("text/javascript", "load('/from-javascript')"),
  swf: typed(
    "application/x-shockwave-flash",
    Buffer.from("FWS\x06\0\0\0\0\0\0\0\0\0\x0f\x03\x83\x0b\0/from-swf\0\0\0\0\0", "latin1"),
  ),
  pdf: typed("application/pdf", "%PDF-1.4 <</URI(/from-pdf)>>"),
  xml: typed("application/xml", '<a href="/from-xml"/>'),
  sitemaps: typed("application/xml", "<urlset><loc>/from-sitemaps</loc></urlset>"),
  feeds: typed("application/rss+xml", "<rss><item><link>/from-feeds</link></item></rss>"),
  html: linksTo("/from-html"),
};

test("each extractor can be turned off for a domain, or filtered by a rule", async () => {
  const names = Object.keys(DOCUMENTS);
  const web = await startWeb({
    ...Object.fromEntries(names.map((name) => [`/${name}`, DOCUMENTS[name]])),
    "/other": ({ host }) => typed("application/x-thing", `\0${web.url(`${host}/from-universal`)}\0`),
  });
  const overrides = [
    ...names.map((name) => ({ domain: `${name}.test`, settings: { extract: { [name]: false } } })),
    { domain: "all.test", settings: { extract: { universal: true } } },
  ];
  const rules = [
    { decision: "Reject", onHosts: { list: ["rule.test"] } },
    { decision: "Accept", extractors: ["pdf", "css"], contentTypeMatches: "application/.*" },
  ];
  const seeds = [...names, "all", "rule"].flatMap((host) => [...names, "other"].map((name) => `${host}.test/${name}`));
  await crawl(web, seeds, { overrides, extract: { rules } });
  const found = (host) => paths(web, `${host}.test`).flatMap((path) => path.split("/from-")[1] ?? []);
  for (const name of names) expect(found(name)).toEqual(names.filter((other) => other !== name).sort());
  expect(found("all")).toEqual([...names, "universal"].sort());
  expect(found("rule")).toEqual(["pdf"]);
});

test("a script's strings are relative to its page and its imports to itself", async () => {
  const web = await startWeb({
    "/page/": html(
      "<script src=/lib/s.js></script><form method=post action=posted></form><a href=1><a href=2><a href=3>",
    ),
    "/lib/s.js": typed("text/javascript", 'import "./m.js"; img.src = "i.png"'),
  });
  const { line } = await crawl(web, ["a.test/page/"], { extract: { forms: "All", maxLinks: 4 } });
  expect(paths(web)).toEqual(["/lib/m.js", "/lib/s.js", "/page/", "/page/1", "/page/2", "/page/i.png", "/page/posted"]);
  expect([line(web.url("a.test/page/i.png")).hops, line(web.url("a.test/page/")).notes]).toEqual(["EX", "dol:1"]);
});

test("a frame's own scripts are relative to the frame, and stray bytes after gzip hide no link", async () => {
  const web = await startWeb({
    "/": html("<iframe src=/frames/nav></iframe>"),
    "/frames/nav": {
      headers: { "content-type": "text/html", "content-encoding": "gzip" },
      body: Buffer.concat([gzipSync(`<p onclick="location='two.html'">`), Buffer.from("<!-- cached -->")]),
    },
  });
  await crawl(web, ["a.test/"]);
  expect(paths(web)).toEqual(["/", "/frames/nav", "/frames/two.html"]);
});
