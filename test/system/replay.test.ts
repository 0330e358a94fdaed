import { statSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { indexKey } from "../../crawler-pod/archive/cdxj.ts";
import { openBrowser } from "../support/browser.ts";
import { fillerCrawl } from "../support/exports.ts";
import { crawl, localJob } from "../support/local-crawl.ts";
import { serveManuals } from "../support/manuals.ts";
import { start, succeed, trawl } from "../support/processes.ts";
import { startPywb, startWabac, tool } from "../support/replay.ts";
import { scratch } from "../support/scratch.ts";
import { html, linksTo, raw, redirect, startWeb } from "../support/test-web.ts";

const sizeOf = (files) => files.reduce((sum, file) => sum + statSync(file).size, 0);
const validate = (warcs) => succeed("java", ["-jar", `${process.env.E2E_TOOLS}/jwarc.jar`, "validate", ...warcs]);

function crawlAfter(earlier, web, seeds, settings = {}) {
  const job = localJob(web, seeds, settings, { dedupAgainst: "earlier" });
  return job.finish(job.start("--source", earlier.out));
}

async function expectWarcioReads({ warcs, warcRecords }) {
  const listed = (await succeed(tool("warcio"), ["index", "-f", "warc-record-id", ...warcs])).trim().split("\n");
  expect(listed).toHaveLength(warcRecords.length + warcs.length);
}

test("the Python manual validates, exports and replays from ARC, from WARC and from a deduplicated crawl", async () => {
  const [web, port] = [await startWeb({}), await serveManuals("127.0.0.1")];
  const site = `http://docs.test:${port}/python/`;
  const arc = await crawl(web, [site], { retry: { max: 0 } });
  const warc = await crawl(
    web,
    [site],
    { retry: { max: 0 }, output: { formats: ["WARC"], maxFileSize: "2Mi" } },
    { replicas: 2 },
  );
  const again = await crawlAfter(warc, web, [site], { retry: { max: 0 }, dedup: { conditional: true } });
  console.log(`${warc.records.length} records in ${sizeOf(warc.warcs)} bytes, and again in ${sizeOf(again.warcs)}`);
  expect(again.urls).toEqual(warc.urls);
  expect(again.log.filter(({ status }) => status === 304).length).toBeGreaterThan(15);
  expect(sizeOf(again.warcs)).toBeLessThan(sizeOf(warc.warcs) / 10);

  await validate([...warc.warcs, ...again.warcs]);
  for (const result of [warc, again]) await expectWarcioReads(result);
  await succeed(tool("warcio"), ["check", ...warc.warcs]);
  const wacz = join(scratch(), "docs.wacz");
  expect(await trawl(["export", "--wacz", warc.out, again.out, "-o", wacz]).ended).toMatchObject({ code: 0 });
  expect(await succeed(tool("wacz"), ["validate", "-f", wacz])).toContain("Validation succeeded");

  const pywb = await startPywb({ arc: [arc.out], warc: [warc.out], again: [again.out, warc.out] });
  const page = await openBrowser(pywb);
  const url = `${site}library/turtle.html`;
  for (const [name, { record }] of Object.entries({ arc, warc, again })) {
    const failed = [];
    page
      .removeAllListeners("response")
      .on("response", (response) => response.status() >= 400 && failed.push(response.url()));
    const response = await page.goto(`${pywb}/${name}/${record(url).date}/${url}`);
    const seen = await page.evaluate(`({
      title: document.querySelector("h1").textContent,
      font: getComputedStyle(document.body).fontFamily,
      star: [...document.images].find(({ src }) => src.endsWith("turtle-star.png")).naturalWidth,
    })`);
    expect([seen, failed]).toEqual([
      { title: expect.stringContaining("Turtle graphics"), font: expect.stringContaining("Lucida"), star: 250 },
      [],
    ]);
    expect(Date.parse(response.headers()["memento-datetime"]) / 1000).toBe(
      Date.parse(record(url).date.replace(/(....)(..)(..)(..)(..)/, "$1-$2-$3T$4:$5:") + "Z") / 1000,
    );
    if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
  }
});

test.each(["1.1", "1.0"])("odd replies and revisits in WARC %s validate and replay", async (version) => {
  const chunked = raw(
    "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\nETag: x\r\n\r\n2\r\nhe\r\n3\r\nllo\r\n0\r\n\r\n",
  );
  const pages = {
    "/a": chunked,
    "/b": chunked,
    "/coded": { headers: { "content-encoding": "gzip", "content-type": "text/plain" }, body: gzipSync("hello") },
    "/Q%20x?b=%7e&a=1": html("hello"),
    "/a%3Ab//c%2Fd": html("hello"),
    "/moved": redirect("/a"),
    "/empty": { status: 204 },
    "/old": raw("hello"),
  };
  const web = await startWeb({ "/": linksTo(...Object.keys(pages)), ...pages });
  const result = await crawl(web, ["www.a.test/"], {
    output: { formats: ["WARC"], warc: { version } },
    dedup: { digest: true },
  });
  expect(result.record(web.url("www.a.test/b")).kind).toBe("revisit");
  await validate(result.warcs);
  await expectWarcioReads(result);
  const pywb = await startPywb({ c: [result.out] });
  for (const path of Object.keys(pages).filter((one) => one !== "/empty")) {
    expect([path, await (await fetch(`${pywb}/c/2099mp_/${web.url(`www.a.test${path}`)}`)).text()]).toEqual([
      path,
      expect.stringContaining("hello"),
    ]);
  }
});

test("ReplayWeb.page finds odd URLs and revisits in a WACZ whose index has many blocks", async () => {
  const odd = ["/a%3Ab", "/a%2Fb", "/a//z", "/%7Ea", "/q?u=http%3A%2F%2Fb.test", `/s;x?sid=${"a".repeat(32)}&Z=1`];
  const pages = { ...Object.fromEntries(odd.map((path) => [path, html(path)])), "/again": html(odd[0]) };
  const web = await startWeb({ "/": linksTo(...Object.keys(pages)), ...pages });
  const result = await crawl(web, ["www.a.test/"], { output: { formats: ["WARC"] }, dedup: { digest: true } });
  const urlOf = (path) => web.url(`www.a.test${path}`);
  expect(result.record(urlOf("/again")).fields).toMatchObject({ Type: "revisit", Truncated: "length" });

  // A reader also loads the blocks beside the one that it expects, so only a long index shows a wrong key.
  const between = ["/a-", "/a/c", "/m", "/q?u=http-", "/s;x?t"];
  const filler = fillerCrawl(between.flatMap((start) => Array.from({ length: 2100 }, (_, n) => urlOf(start + n))));
  const wacz = join(scratch(), "odd.wacz");
  expect(await trawl(["export", "--wacz", filler, result.out, "-o", wacz]).ended).toMatchObject({ code: 0 });

  const replay = await startWabac(wacz);
  for (const [path, { body }] of Object.entries(pages)) expect.soft(await replay(urlOf(path)), path).toBe(body);
});

test("index keys are those that pywb looks for", async () => {
  const pieces = [
    "/",
    "//",
    "?",
    "&",
    "=",
    "a",
    "B",
    ".",
    "%2e",
    "%2F",
    "%25",
    "%3f",
    "%26",
    "%20",
    "%23",
    "%C3%A9",
    "%ff",
    "+",
    ";",
    "~",
    `sid=${"a".repeat(32)}`,
    "cfid=1&cftoken=2",
    `(S(${"a".repeat(24)}))/x.aspx`,
  ];
  const origins = ["http://www2.A.test", "https://a.test:444", "http://10.0.0.1", "ftp://a.test"];
  const arbitrary = fc.tuple(fc.constantFrom(...origins), fc.array(fc.constantFrom(...pieces), { maxLength: 8 }));
  const urls = (await fc.sample(arbitrary, { seed: 1, numRuns: 3000 })).map(
    ([origin, parts]) => new URL(`${origin}/${parts.join("")}`).href,
  );
  const script =
    "import sys\nfrom pywb.utils.canonicalize import canonicalize\nfor url in sys.stdin.read().split(): print(canonicalize(url))";
  const theirs = (await start(tool("pywb", "python"), ["-c", script], { input: urls.join("\n") }).ended).stdout.split(
    "\n",
  );
  expect(
    urls
      .map((url, index) => [url, indexKey(url), theirs[index]])
      .filter(([, ours, pywbs]) => ours !== pywbs)
      .slice(0, 8),
  ).toEqual([]);
});

test("a default crawl from the Python tutorial replays every page of it with no request lacking", async () => {
  const [web, port] = [await startWeb({}), await serveManuals("127.0.0.1")];
  const tutorial = `http://docs.test:${port}/python/tutorial/`;
  const { out, urls, record } = await crawl(web, [tutorial], { retry: { max: 0 } });
  const pywb = await startPywb({ tutorial: [out] });
  const page = await openBrowser(pywb);
  const lacking = [];
  page.on("response", (response) => response.status() >= 400 && lacking.push(response.url()));
  // Going on to the next page aborts the request for the icon, if that is still under way.
  page.on(
    "requestfailed",
    (request) => request.failure().errorText !== "net::ERR_ABORTED" && lacking.push(request.url()),
  );
  expect(urls).toContain(new URL("../_static/py.svg", tutorial).href);

  const pages = urls.filter((url) => url.startsWith(tutorial) && /(\/|\.html)$/.test(url));
  expect(pages.length).toBeGreaterThan(15);
  for (const url of pages) await page.goto(`${pywb}/tutorial/${record(url).date}/${url}`);
  expect(lacking).toEqual([]);
  // basic.css, which is the fourth in a chain of imports.
  expect(await page.evaluate(`getComputedStyle(document.querySelector("div.clearer")).clear`)).toBe("both");
});
