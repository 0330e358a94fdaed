import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { expect, test } from "vitest";
import { commands } from "../support/commands.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { localJob } from "../support/local-crawl.ts";

const LINES = 10_000_000;
const timeOf = (n) => new Date(Date.UTC(2020, 0, 1) + Math.floor(n / 1000) * 1000).toISOString();
const lineOf = (n, time = timeOf(n)) =>
  `${time}   200       1234 http://old.test/${n} L http://old.test/ text/html #001 - - - -`;

function* oldLog() {
  for (let n = 0; n < LINES; n += 1000) {
    const time = timeOf(n);
    yield `${Array.from({ length: 1000 }, (_, more) => lineOf(n + more, time)).join("\n")}\n`;
  }
}

test("a log of ten million lines is searched in a small heap, while the crawl goes on", async () => {
  // The log is ten times as large.
  const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=96" };
  const web = await startGeneratedWeb({ hosts: 5, pages: 1e6, delayMs: 50 });
  const job = localJob(web, web.seeds);
  const cli = commands([], { env, fromSource: true });
  const run = cli.start(["run", job.file, "--out", job.out]);
  await expect.poll(() => web.requests.length).toBeGreaterThan(50);
  await pipeline(oldLog, createWriteStream(join(job.out, "shard-0/logs/crawl.log.20200102000000")));
  const logs = (...flags) => cli.lines("logs", job.out, ...flags);

  const search = cli.start(["logs", job.out, "--grep", "old\\.test/(0|9999999) "]);
  await expect.poll(() => search.output.stdout).toBe(`${lineOf(0)}\n`);
  const requests = web.requests.length;
  expect((await search.ended).stdout).toBe(`${lineOf(0)}\n${lineOf(LINES - 1)}\n`);
  expect(web.requests.length).toBeGreaterThan(requests + 20);

  expect(await logs("--grep", "old\\.test/800000\\d ", "--tail", "1")).toEqual([lineOf(8_000_009)]);
  expect(await logs("--since", timeOf(7_654_000), "--limit", "1")).toEqual([lineOf(7_654_000)]);
  expect(await logs("--from-line", "2000001", "--limit", "1")).toEqual([lineOf(2_000_000)]);
  expect(await logs("--tail", "3")).toHaveLength(3);
  expect(run.over()).toBe(false);
});
