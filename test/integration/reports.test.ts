import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { commands } from "../support/commands.ts";
import { readLog } from "../support/crawl-output.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { crawl, localJob } from "../support/local-crawl.ts";
import { expectReportsAgree, readReport } from "../support/reports.ts";
import { linksTo, raw, redirect, startWeb } from "../support/test-web.ts";

const cli = commands();

test("reports and logs have Heritrix's forms", async () => {
  const web = await startWeb({
    "a.test/": linksTo("/private", "/broken", "/gone"),
    "a.test/robots.txt": { headers: { "content-type": "text/plain" }, body: "User-agent: *\nDisallow: /private" },
    "a.test/broken": raw(""),
    "b.test/": redirect("/home"),
  });
  const [a, b] = ["a.test/", "b.test/"].map(web.url);
  const result = await crawl(web, [a, b], { retry: { max: 1 }, scope: { sourceTags: true } });
  const { out } = result;
  expectReportsAgree(out, result);

  expect(readReport(out, "crawl").replace(/(duration|bytes|sec): .*\S/g, "$1: N")).toBe(
    "crawl name: test\ncrawl status: Finished\nduration: N\n\nseeds crawled: 3\nseeds uncrawled: 0\n\nhosts visited: 2\n\n" +
      "URIs processed: 11\nURI successes: 9\nURI failures: 1\nURI disregards: 1\n\nnovel URIs: 9\n\n" +
      "total crawled bytes: N \nnovel crawled bytes: N\n\nURIs/sec: N\nKB/sec: N\n",
  );
  expect(readReport(out, "seeds")).toBe(
    `[code] [status] [seed] [redirect]\n200 CRAWLED ${a}\n302 CRAWLED ${b} ${b}home\n404 CRAWLED ${b}home\n`,
  );
  expect(readReport(out, "responsecode")).toBe("[#urls] [rescode]\n4 404\n2 1\n2 200\n1 302\n");
  expect(readReport(out, "hosts")).toMatch(
    /^\[#urls\] \[#bytes\] \[host\] \[#robots\] .*\n4 (\d+) a\.test 1 0 4 \1 0 0 0 0 \n3 .*\n2 \d+ dns: /,
  );
  expect(readReport(out, "source")).toMatch(
    new RegExp(`^\\[source\\] \\[host\\] \\[#urls\\]\n${a} a.test \\d\n${b} b.test \\d\n$`),
  );
  expect(readReport(out, "processors")).toMatch(/Processor: fetch\.\w+\n {2}\d+ URIs/);

  const journal = String(gunzipSync(readFileSync(join(out, "shard-0/logs/frontier.recover.gz"))));
  for (const line of [
    `F+ ${a}  `,
    `Fs ${a}  `,
    `F+ ${a}gone L ${a}`,
    `Fs ${a}gone L ${a}`,
    `Ff ${a}broken L ${a}`,
    `Fd ${a}private`,
  ])
    expect(journal.split("\n")).toContain(line);
  const [header, ...progress] = readLog(out, "progress-statistics.log");
  expect(header).toHaveLength(177);
  expect([...progress.at(-1).matchAll(/\S+/g)].map((cell) => cell.index + cell[0].length)).toEqual([
    20, 32, 44, 57, 74, 85, 99, 113, 126, 140, 153, 165, 177,
  ]);

  const manifest = readFileSync(join(out, "reports/crawl-manifest.txt"), "utf8").trim().split("\n");
  expect(manifest).toEqual(
    expect.arrayContaining([
      `L+ ${out}/shard-0/logs/crawl.log`,
      `L- ${out}/shard-0/logs/frontier.recover.gz`,
      `R+ ${out}/reports/hosts-report.txt`,
    ]),
  );
  expect(manifest.filter((line) => !existsSync(line.slice(3)))).toEqual([]);
});

test("they agree with the archives and the status after a kill and two resizes, and logs read as one", async () => {
  const web = await startGeneratedWeb({ hosts: 30, pages: 1800, delayMs: 300 });
  const job = localJob(web, web.seeds, { logs: { progressEvery: "1s" } }, { replicas: 2 });
  const first = job.start();
  await expect.poll(() => web.requests.length).toBeGreaterThan(300);
  await first.signalGroup("SIGKILL");
  job.change({ replicas: 3, checkpoint: { request: "one" } });
  const second = job.start();
  await expect.poll(() => job.status().checkpoints?.length && job.status().replicas).toBe(3);
  const requests = web.requests.length;
  await expect.poll(() => web.requests.length).toBeGreaterThan(requests + 100);
  job.change({ replicas: 1 });
  await expect.poll(() => job.status().replicas).toBe(1);
  web.delayMs = 0;
  const result = await job.finish(second);
  expectReportsAgree(job.out, result);
  const { discovered, downloaded } = job.status().progress;
  expect([discovered, downloaded]).toEqual([result.log.length, result.records.length]);

  const logs = (...args) => cli.lines("logs", job.out, ...args);
  const all = await logs();
  expect(all.toSorted()).toEqual(readLog(job.out, "crawl.log").sort());
  const times = all.map((line) => line.slice(0, 24));
  expect(times).toEqual(times.toSorted());
  expect(await logs("--tail", "7")).toEqual(all.slice(-7));
  expect(await logs("--from-line", "1500", "--limit", "3")).toEqual(all.slice(1499, 1502));
  expect(await logs("--since", times[900])).toEqual(all.filter((line) => line >= times[900]));
  expect(await logs("--grep", "/p1\\d ", "--tail", "4")).toEqual(all.filter((line) => /\/p1\d /.test(line)).slice(-4));
  expect((await logs("recover")).filter((line) => /^Fs \S+\/p\d/.test(line))).toHaveLength(1800);
  const progress = (await logs("progress-statistics", "-o", "json")).map((line) => JSON.parse(line));
  expect(progress.length).toBeGreaterThan(3);
  expect(progress.at(-1)).toMatchObject({ discovered, downloaded, queued: 0 });
});
