import { join } from "node:path";
import { brotliCompressSync, gzipSync, zstdCompressSync } from "node:zlib";
import { expect, test } from "vitest";
import { openBrowser } from "../support/browser.ts";
import { sends, startHttp2Site } from "../support/http2-site.ts";
import { crawl } from "../support/local-crawl.ts";
import { succeed, trawl } from "../support/processes.ts";
import { startPywb, startWabac } from "../support/replay.ts";
import { scratch } from "../support/scratch.ts";
import { linksTo, startWeb } from "../support/test-web.ts";

const CODINGS = { identity: Buffer.from, gzip: gzipSync, br: brotliCompressSync, zstd: zstdCompressSync };
const PAGE = `<!doctype html><title>Coded</title><a href="https://b.test/">hello</a>${"<p>text</p>".repeat(50)}`;

// docs/fetching.md has this table.
test("replies over HTTP/2 validate, and other tools replay these of their codings", async () => {
  const names = Object.keys(CODINGS);
  const coded = (name) => sends(CODINGS[name](PAGE), { "content-type": "text/html", "content-encoding": name });
  const site = await startHttp2Site({
    "/": sends(linksTo(...names).body),
    ...Object.fromEntries(names.map((name) => [`/${name}`, coded(name)])),
  });
  const settings = { fetch: { http2: true, compression: true }, output: { formats: ["WARC"] } };
  const { out, warcs } = await crawl(await startWeb({}), [site.url("a.test/")], settings);
  await succeed("java", ["-jar", `${process.env.E2E_TOOLS}/jwarc.jar`, "validate", ...warcs]);
  const wacz = join(scratch(), "crawl.wacz");
  expect(await trawl(["export", "--wacz", out, "-o", wacz]).ended).toMatchObject({ code: 0 });

  const [pywb, fromWacz] = [await startPywb({ c: [out] }), await startWabac(wacz)];
  const page = await openBrowser(pywb);
  const replayed = { pywb: [], replayWeb: [], trawl: [] };
  for (const name of names) {
    const url = site.url(`a.test/${name}`);
    await page.goto(`${pywb}/c/2099/${url}`).catch(() => undefined);
    if ((await page.content()).includes("/https://b.test/")) replayed.pywb.push(name);
    if ((await fromWacz(url)) === PAGE) replayed.replayWeb.push(name);
    if ((await trawl(["get", out, url]).ended).stdout === PAGE) replayed.trawl.push(name);
  }
  expect(replayed).toEqual({ pywb: ["identity", "gzip"], replayWeb: ["identity", "gzip", "br"], trawl: names });
});
