import { appendFileSync, readdirSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readCrawl, readLog } from "../support/crawl-output.ts";
import { randomFrom, startGeneratedWeb } from "../support/generated-web.ts";
import { localJob } from "../support/local-crawl.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

async function killAfter(job, web, requests) {
  const target = web.requests.length + requests;
  const run = job.start();
  await expect.poll(() => web.requests.length >= target || run.over(), { interval: 5 }).toBe(true);
  return run.signalGroup("SIGKILL");
}

test("killed again and again, a crawl ends with every URI archived once", async () => {
  const web = await startGeneratedWeb({ hosts: 20, pages: 3000, delayMs: 10 });
  const job = localJob(web, web.seeds, { output: { maxFileSize: "100k" } });
  const random = randomFrom(7);
  for (let kills = 0; kills < 7; kills++) expect((await killAfter(job, web, 20 + random() * 400)).code).toBe(null);
  const result = await job.finish();
  expect(result.urls).toEqual(web.expected);
  expect(result.stdout).toContain(`Downloaded   ${web.expected.length.toLocaleString("en")} `);
  expect(web.overlaps).toEqual([]);
});

test("Ctrl-C closes the files, and the same command fetches only what is left", async () => {
  const web = await startWeb({ "/": linksTo("slow", "last"), "/slow": ({ nth }) => nth > 1 && html("") });
  const job = localJob(web, ["a.test/"]);
  const run = job.start();
  await expect.poll(() => web.pages()).toContain("a.test/slow");
  expect(await run.signalGroup("SIGINT")).toMatchObject({ code: 130, stdout: expect.stringMatching(/^Interrupted/) });
  expect(readCrawl(job.out).records).toHaveLength(4);

  const resumed = await job.finish();
  expect(resumed.line(web.url("a.test/slow"))).toMatchObject({ status: 200, notes: "-" });
  expect(resumed.stdout).not.toContain("had already ended");
  expect((await job.finish()).stdout).toContain("had already ended, so nothing was fetched");
  expect(web.pages()).toEqual(["a.test/", "a.test/slow", "a.test/slow", "a.test/last"]);
});

async function interruptedCrawl() {
  const web = await startWeb({ "/": linksTo("slow"), "/slow": ({ nth }) => nth > 1 && html("") });
  const job = localJob(web, ["a.test/"]);
  const run = job.start();
  await expect.poll(() => readLog(job.out, "crawl.log")).toHaveLength(4);
  const at = (path) => join(job.out, "shard-0", path);
  return { job, run, at, arc: at(`arcs/${readdirSync(at("arcs"))[0]}`) };
}

test("bytes and files that no commit covers are dropped", async () => {
  const { job, run, at, arc } = await interruptedCrawl();
  await run.signalGroup("SIGKILL");
  appendFileSync(arc, "half a record");
  appendFileSync(at("logs/crawl.log"), "half a line");
  writeFileSync(at("arcs/IAH-20260101000000-00001-x.arc.gz.open"), "half a file");
  expect((await job.finish()).records).toHaveLength(5);
});

test("a folder that is in use, damaged or without its state is refused and left alone", async () => {
  const { job, run, at } = await interruptedCrawl();
  const refusal = async () => {
    const { code, stderr } = await job.start().ended;
    return `${code} ${stderr}`;
  };
  expect(await refusal()).toMatch(/^2 trawl: .*out: another crawl is running in this folder\n$/);
  await run.signalGroup("SIGINT");
  truncateSync(at("logs/crawl.log"), 10);
  expect(await refusal()).toMatch(/^2 trawl: .*crawl\.log: has 10 bytes, but the crawl had written \d+/);
  rmSync(at("state"), { recursive: true });
  expect(await refusal()).toMatch(/^2 trawl: .*holds archives or logs, but not the state of their crawl/);
  expect(readdirSync(at("arcs"))).toHaveLength(1);
});
