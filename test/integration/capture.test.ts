// What a page needs in order to be shown. Each kind has a host of its own, and all share one crawl.
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { crawl, localJob } from "../support/local-crawl.ts";
import { html, linksTo, redirect, startWeb } from "../support/test-web.ts";

const typed = (type) => (body) => ({ headers: { "content-type": type }, body });
const [css, js, json, bytes] = ["text/css", "text/javascript", "application/json", "application/octet-stream"].map(
  typed,
);
const FILE = bytes("\0");
const numbered = (length, make) => Array.from({ length }, (_, n) => make(n));

/** `//b.test/` in a page is that host on the test web's port. What is `UNWANTED` is there, and must not be asked for. */
const UNWANTED = html("unwanted");
const SITE = {
  "embeds.test/news/": html(
    '<link rel=stylesheet href="/t/0.css"><iframe src="//frame.test/"></iframe><img src="/0/0/0/0/1.png">',
  ),
  ...Object.fromEntries(numbered(12, (n) => [`embeds.test/t/${n}.css`, css(`@import "${n + 1}.css";`)])),
  "embeds.test/t/12.css": html("p { background: url(x.png) }"),
  "embeds.test/t/x.png": FILE,
  "embeds.test/0/0/0/0/1.png": FILE,
  "frame.test/": html(
    '<link rel=stylesheet href="//fonts.test/css?f=A"><a href="/about">x</a><iframe src="/1"></iframe>',
  ),
  "frame.test/about": UNWANTED,
  ...Object.fromEntries([1, 2, 3, 4].map((n) => [`frame.test/${n}`, html(`<iframe src="/${n + 1}"></iframe>`)])),
  "frame.test/5": UNWANTED,
  "fonts.test/css?f=A": css("@font-face { src: url(//files.test/a.woff2) }"),
  "files.test/a.woff2": FILE,

  "streams.test/": html('<video src="v/master.m3u8"></video><source src="d/m.mpd"><a href="list.m3u">x</a>'),
  "streams.test/v/master.m3u8": redirect("//cdn.test/v/master"),
  "cdn.test/v/master": typed("application/vnd.apple.mpegurl")(
    '#EXTM3U\n#EXT-X-MEDIA:URI="en.m3u8"\n#EXT-X-STREAM-INF:BANDWIDTH=1\nlow.m3u8\n#EXT-X-STREAM-INF:BANDWIDTH=2\nhigh',
  ),
  "cdn.test/v/low.m3u8": UNWANTED,
  "cdn.test/v/high": typed("text/plain")('#EXTM3U\n#EXT-X-KEY:METHOD=AES-128,URI="k"\n#EXTINF:2,\n0.ts'),
  "cdn.test/v/en.m3u8": bytes("#EXTM3U\n#EXTINF:2,\nen0.aac"),
  "streams.test/d/m.mpd": typed("text/xml")(
    '<MPD mediaPresentationDuration="PT3S"><Period><AdaptationSet><SegmentTemplate media="$Number$.m4s" duration="2"/><Representation/></AdaptationSet></Period></MPD>',
  ),
  "streams.test/list.m3u": typed("audio/x-mpegurl")("a song.mp3"),
  ...Object.fromEntries(["cdn.test/v/k", "cdn.test/v/0.ts", "cdn.test/v/en0.aac"].map((name) => [name, FILE])),
  ...Object.fromEntries(["d/1.m4s", "d/2.m4s", "a%20song.mp3"].map((path) => [`streams.test/${path}`, FILE])),

  "modules.test/app/": html(
    '<base href="/app/base/"><script type=importmap>{"imports": {"x/": "/vendor/x/"}}</script><script type=module src="/js/old.js"></script>',
  ),
  "modules.test/app/base/": html(""),
  "modules.test/js/old.js": redirect("m.js"),
  "modules.test/js/m.js": js('import "./user.$name-a1.js"; import "bare"; new URL("icon.svg", import.meta.url)'),
  "modules.test/js/user.$name-a1.js": js(
    'import "x/y.js"; fetch("/api/d.json"); fetch("d.json"); new Worker("/w/w.js")',
  ),
  "modules.test/api/d.json": json('{"image": "/media/a.jpg"}'),
  "modules.test/w/w.js": js('importScripts("lib.js")'),
  ...Object.fromEntries(
    ["js/icon.svg", "vendor/x/y.js", "app/base/d.json", "media/a.jpg", "w/lib.js"].map((path) => [
      `modules.test/${path}`,
      FILE,
    ]),
  ),

  "names.test/": html(
    `<script>show({url: "spec.yaml", page: "guide.md"})</script><script src="/app/js/main.js"></script>
     <p data-config='{"img":"\\/u\\/a.jpg"}' data-css="background:url(/b.jpg)"><input value="/next.html">
     <link rel=prefetch href="//cdn.test/later.js"><link rel=manifest href="/app/manifest">`,
  ),
  "names.test/guide.md": typed("text/plain")("[more](more.md) ![](i.png)\n```\n[no](no.md)\n```"),
  "names.test/no.md": UNWANTED,
  "names.test/app/js/main.js": js('n.u = (e) => "js/" + e + "." + {1: "aa", 2: "bb"}[e] + ".js"; show("img/c.png")'),
  "names.test/img/c.png": { status: 404 },
  "names.test/app/manifest": bytes('{"icons": [{"src": "icon?size=1"}]}'),
  ...Object.fromEntries(
    "spec.yaml more.md i.png u/a.jpg b.jpg next.html app/icon?size=1 app/js/1.aa.js app/js/2.bb.js app/js/img/c.png"
      .split(" ")
      .map((path) => [`names.test/${path}`, FILE]),
  ),
  "cdn.test/later.js": FILE,

  "errors.test/": { ...linksTo("/menu"), status: 404 },
  "errors.test/menu": linksTo("/gone"),
  "errors.test/gone": { ...html('<link rel=stylesheet href="/e.css"><a href="/search">x</a>'), status: 404 },
  "errors.test/e.css": FILE,
  "errors.test/search": UNWANTED,

  "maps.test/": html(""),
  "maps.test/robots.txt": { body: "Sitemap: /index" },
  "maps.test/index": typed("text/xml")("<sitemapindex><sitemap><loc>/part.gz</loc></sitemap></sitemapindex>"),
  "maps.test/part.gz": typed("application/x-gzip")(gzipSync("<urlset><url><loc>/listed</loc></url></urlset>")),
  "maps.test/listed": FILE,

  "sessions.test/": linksTo(
    ...["A", "B"].flatMap((id) => [
      `/j;jsessionid=${id.repeat(32)}.app1`,
      `/p?PHPSESSID=${id.repeat(26)}`,
      `/(S(${id.repeat(24)}))/s`,
    ]),
  ),
  [`sessions.test/j;jsessionid=${"A".repeat(32)}.app1`]: FILE,
  [`sessions.test/p?PHPSESSID=${"A".repeat(26)}`]: FILE,
  [`sessions.test/(S(${"A".repeat(24)}))/s`]: FILE,

  "moves.test/": redirect("/nb/"),
  "moves.test/nb/": redirect("//new.moves.test/nb/start"),
  "new.moves.test/nb/start": linksTo("/en/about"),
  "new.moves.test/en/about": FILE,

  "twins.test/": linksTo("//www.twins.test/p", "//www.twins.test/private"),
  "www.twins.test/p": FILE,
  "www.twins.test/private": UNWANTED,
};
const SEEDS = ["embeds.test/news/", "modules.test/app/"].concat(
  "streams names errors maps sessions moves twins".split(" ").map((name) => `${name}.test/`),
);

async function serve(site) {
  const withPort = (text) => (typeof text === "string" ? text.replace(/\/\/[\w.]+\.test/g, `$&:${web.port}`) : text);
  const web = await startWeb(({ name }) => {
    const { status, headers, body } = site[name] ?? { status: 404 };
    return {
      status,
      headers: { ...headers, ...(headers?.location && { location: withPort(headers.location) }) },
      body: withPort(body),
    };
  });
  return web;
}

test("all that pages need is fetched, once, and nothing else", async () => {
  const web = await serve(SITE);
  await crawl(web, [...SEEDS, `-${web.url("twins.test/private")}`], {}, { replicas: 2 });
  const wanted = Object.keys(SITE).filter((name) => SITE[name] !== UNWANTED && !name.endsWith("robots.txt"));
  expect(web.pages().sort()).toEqual(wanted.sort());
});

test("a job with Heritrix's scope, as the first release imported it, follows no further than it did then", async () => {
  const web = await serve(SITE);
  const scope = {
    preset: "Prefix",
    maxHops: 20,
    maxTransHops: 2,
    maxSpeculativeHops: 1,
    maxPathRepeats: 2,
    maxPathDepth: 20,
  };
  await crawl(web, SEEDS, { scope: { ...scope, recheck: false } });
  const pages = web.pages();
  expect(pages).toEqual(
    expect.arrayContaining(["embeds.test/t/1.css", "cdn.test/v/master", "new.moves.test/nb/start"]),
  );
  const further = [
    "embeds.test/t/2.css",
    "cdn.test/v/high",
    "www.twins.test/p",
    "new.moves.test/en/about",
    "errors.test/menu",
  ];
  expect(further.filter((name) => pages.includes(name))).toEqual([]);
});

test("a guess passes over its places that are out of scope, and is tried in the next", async () => {
  const web = await startWeb({
    "/page/": html('<script src="/lib/js/a.js"></script>'),
    "/lib/js/a.js": js('["js/first.png", "js/second.png", "js/both.png"]'),
    "/page/js/first.png": FILE,
  });
  const rules = [{ decision: "Reject", uriMatches: ".*/(lib/js/(first|both)|page/js/(second|both))\\.png" }];
  await crawl(web, ["a.test/page/"], { scope: { rules } });
  expect(
    web
      .pages()
      .filter((name) => name.endsWith(".png"))
      .sort(),
  ).toEqual(
    ["lib/js/js/both", "lib/js/js/second", "lib/js/second", "page/js/first"].map((path) => `a.test/${path}.png`),
  );
});

test("guesses of a pattern stop when they keep failing, and a link to one that was passed over is still followed", async () => {
  const junk = numbered(300, (n) => `"lib/part${n}/index.js", "/img/missing${n}.png", "application/x-type${n}"`);
  const pictures = numbered(40, (n) => `/pictures/${n}.jpg`);
  const web = await startWeb({
    "/": html('<script src="/bundle.js"></script><img src="/photo"><a href="/later">x</a>'),
    "/bundle.js": js(`[${junk}, ${pictures.map((path) => `"${path}"`)}]`),
    ...Object.fromEntries([...pictures, "/img/missing299.png"].map((path) => [path, FILE])),
    "/photo": linksTo("/from-photo"),
    "/later": linksTo("/last"),
    "/last": linksTo("/img/missing299.png", "/photo"),
  });
  const job = localJob(web, ["a.test/"]);
  const { log } = await job.finish();
  const statusesOf = (path) => log.filter(({ url }) => url === web.url(`a.test${path}`)).map(({ status }) => status);
  expect(log.filter(({ status, hops }) => status === 404 && hops.endsWith("X")).length).toBeLessThan(45);
  expect(pictures.flatMap(statusesOf)).toEqual(pictures.map(() => 200));
  expect(statusesOf("/img/missing298.png")).toEqual([-5011]);
  expect(statusesOf("/img/missing299.png")).toEqual([-5011, 200]);
  // As a picture it was not read, and as a page it is.
  expect(log.filter(({ url }) => url.endsWith("/photo")).map(({ notes }) => notes)).toEqual(["unexpectedHtml", "-"]);
  expect(statusesOf("/from-photo")).toEqual([404]);
});
