import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { localJob } from "../support/local-crawl.ts";
import { startWeb } from "../support/test-web.ts";

const LIMIT_MS = 15 * 60_000;

test("a gzipped list of a million seeds loads, and is crawled", { timeout: LIMIT_MS }, async () => {
  const web = await startWeb({});
  const job = localJob(web, [], { frontier: { activeHosts: 50 } }, { seedsFrom: [{ file: "seeds.txt.gz" }] });
  job.write(
    "seeds.txt.gz",
    gzipSync(Array.from({ length: 1e6 }, (_, n) => `http://h${n >> 6}.test:${web.port}/${n}/`).join("\n")),
  );
  const run = job.start();
  await expect
    .poll(() => job.status().progress?.downloaded ?? run.output.stderr, { interval: 500, timeout: LIMIT_MS })
    .toSatisfy((count) => count > 100);
  const { progress } = job.status();
  // Each host that has been begun adds a lookup and a robots.txt.
  expect(progress.queued + progress.downloaded).toBeGreaterThan(1e6);
  expect(progress.queued).toBeLessThan(1e6 + 100);
});
