import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { localJob } from "../support/local-crawl.ts";
import { startWeb } from "../support/test-web.ts";

test("a gzipped list of a million seeds loads, and is crawled", async () => {
  const web = await startWeb({});
  const job = localJob(
    web,
    [],
    { limits: { documents: 300 }, frontier: { activeHosts: 50 } },
    { seedsFrom: [{ file: "seeds.txt.gz" }] },
  );
  job.write(
    "seeds.txt.gz",
    gzipSync(Array.from({ length: 1e6 }, (_, n) => `http://h${n}.test:${web.port}/`).join("\n")),
  );
  const { log, warnings } = await job.finish();
  const fetched = log.filter(({ hops }) => hops === "-").length;
  expect([fetched > 50, fetched + job.status().progress.queued, warnings]).toEqual([true, 1e6, []]);
});
