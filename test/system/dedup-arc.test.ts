import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { crawl, localJob } from "../support/local-crawl.ts";
import { startPywb } from "../support/replay.ts";
import { startWeb } from "../support/test-web.ts";

test("revisits of an earlier job's ARC records replay in pywb, however the replies were framed", async () => {
  let second = false;
  const chunked = (body) => ({ headers: { "content-type": "text/plain" }, body });
  const whole = (body) => ({ headers: { "content-type": "text/plain", "content-length": body.length }, body });
  const pages = {
    "/whole": whole("whole"),
    "/chunked": chunked("chunked"),
    "/coded": { headers: { "content-encoding": "gzip" }, body: gzipSync("coded") },
    "/copy": () => (second ? whole("whole") : { status: 404 }),
    "/was-chunked": () => (second ? whole : chunked)("was-chunked"),
    "/was-whole": () => (second ? chunked : whole)("was-whole"),
  };
  const web = await startWeb(pages);
  const seeds = Object.keys(pages).map((path) => `a.test${path}`);
  const first = await crawl(web, seeds, { output: { compress: false } });
  second = true;
  const job = localJob(web, seeds, {}, { dedupAgainst: "earlier" });
  const { out, record } = await job.finish(job.start("--source", first.out));

  const pywb = await startPywb({ both: [out, first.out] });
  const replayed = async (url) => {
    const response = await fetch(`${pywb}/both/${record(url).date}mp_/${url}`);
    return `${record(url).kind} ${await response.text()}`;
  };
  expect(await Promise.all(seeds.map((seed) => replayed(web.url(seed))))).toEqual([
    "revisit whole",
    "revisit chunked",
    "revisit coded",
    "revisit whole",
    "response was-chunked",
    "response was-whole",
  ]);
});
