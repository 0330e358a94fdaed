import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readArc, readCrawl } from "../support/crawl-output.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { localJob } from "../support/local-crawl.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

const namesOf = (job) => job.status().checkpoints?.map(({ name }) => name);

function filesUnder(dir) {
  const entries = readdirSync(dir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return entries.map((entry) => join(entry.parentPath, entry.name)).sort();
}

function fingerprint(out, pattern) {
  const files = filesUnder(out).filter((file) => pattern.test(file));
  expect(files.length).toBeGreaterThan(0);
  return files.map((file) => `${file} ${createHash("sha1").update(readFileSync(file)).digest("hex")}`);
}

/** A crawl on three shards that has taken the checkpoint "early" in full flight, and is still running. */
async function crawlWithCheckpoint() {
  const web = await startGeneratedWeb({ hosts: 30, pages: 1500, delayMs: 400 });
  const job = localJob(web, web.seeds, {}, { replicas: 3 });
  const run = job.start();
  await expect.poll(() => web.requests.length).toBeGreaterThan(200);
  job.change({ checkpoint: { request: "early" } });
  await expect.poll(() => namesOf(job)).toEqual(["early"]);
  return { web, job, run };
}

test("a checkpoint does not wait for a slow download, rotates the files, and leaves a paused job paused", async () => {
  const rest = Promise.withResolvers();
  const web = await startWeb({
    "a.test/": linksTo("slow"),
    "/slow": ({ response }) => void rest.promise.then(() => response.end("end")),
  });
  const job = localJob(web, ["a.test/"], { fetch: { idleTimeout: "5m" } });
  const run = job.start();
  await expect.poll(() => web.pages()).toContain("a.test/slow");
  job.change({ checkpoint: { request: "first" } });
  await expect.poll(() => [namesOf(job), job.status().phase]).toEqual([["first"], "Running"]);
  expect(readdirSync(join(job.out, "shard-0/logs")).filter((name) => !name.startsWith("progress"))).toEqual([
    "crawl.log.cp00001-first",
    "embeds.gz.cp00001-first",
    "frontier.recover.gz.cp00001-first",
    "revisions.log.cp00001-first",
  ]);
  expect(readCrawl(job.out).records).toHaveLength(4);

  job.change({ state: "Paused" });
  await expect.poll(() => job.status().phase).toBe("Pausing");
  rest.resolve();
  await expect.poll(() => job.status().phase).toBe("Paused");
  job.change({ checkpoint: { request: "second" } });
  await expect.poll(() => [namesOf(job), job.status().phase]).toEqual([["first", "second"], "Paused"]);
  job.change({ state: "Running" });
  expect((await job.finish(run)).records).toHaveLength(5);
  expect(web.pages()).toEqual(["a.test/", "a.test/slow"]);
});

test("periodic checkpoints are pruned to keep, on every shard", async () => {
  const web = await startGeneratedWeb({ hosts: 10, pages: 1500, delayMs: 200 });
  const job = localJob(web, web.seeds, {}, { replicas: 2, checkpoint: { every: "500ms", keep: 2 } });
  const run = job.start();
  await expect.poll(() => job.status().checkpoints?.at(-1).number ?? 0).toBeGreaterThanOrEqual(5);
  web.delayMs = 0;
  expect((await job.finish(run)).urls).toEqual(web.expected);
  expect(namesOf(job)).toHaveLength(2);
  for (const shard of ["shard-0", "shard-1"])
    expect(readdirSync(join(job.out, shard, "checkpoints"))).toEqual(namesOf(job));
});

test("a checkpoint restored twice, across resizes, gives the same crawl, deletes nothing and stays unchanged", async () => {
  const { web, job, run } = await crawlWithCheckpoint();
  const checkpoint = fingerprint(job.out, /checkpoints\/early/);
  job.change({ replicas: 4, checkpoint: { request: "late" } });
  await expect.poll(() => [job.status().replicas, namesOf(job)]).toEqual([4, ["early", "late"]]);
  web.delayMs = 0;
  let { arcs } = await job.finish(run);

  for (const [request, replicas] of [
    ["once", 2],
    ["twice", 3],
  ]) {
    const written = arcs.map((file) => file.split("/").at(-1));
    web.requests.length = 0;
    job.change({ replicas, restore: { checkpoint: "early", request } });
    const result = await job.finish();
    expect(result.urls).toEqual(web.expected);
    expect(job.status().progress.downloaded).toBe(web.expected.length);
    expect(web.pages().length).toBeGreaterThan(500);
    expect(web.pages()).not.toContain("h0.test/p0");
    expect(filesUnder(job.out).map((file) => file.split("/").at(-1))).toEqual(expect.arrayContaining(written));
    expect(namesOf(job)).toEqual(["early"]);
    expect(result.stdout).not.toContain("had already ended");
    ({ arcs } = result);
  }
  expect(
    filesUnder(job.out)
      .filter((file) => /set-aside.*\/arcs\//.test(file))
      .flatMap(readArc).length,
  ).toBeGreaterThan(1000);
  expect(fingerprint(job.out, /checkpoints\/early/)).toEqual(checkpoint);

  web.requests.length = 0;
  await job.finish();
  expect(web.requests).toEqual([]);
});

test("a new job goes on from another's checkpoint, or from where it stopped, with any number of replicas", async () => {
  const { web, job, run } = await crawlWithCheckpoint();
  job.change({ state: "Stopped" });
  const stopped = await job.finish(run);
  web.delayMs = 0;
  const logsOfEarly = filesUnder(job.out).filter((file) => file.endsWith("crawl.log.cp00001-early"));
  const untilEarly = logsOfEarly.flatMap((file) =>
    readFileSync(file, "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(/ +/)[3]),
  );
  const before = fingerprint(job.out, /shard-\d\/\w/);

  for (const [restore, replicas, done] of [
    [{ checkpoint: "early" }, 1, untilEarly],
    [{}, 4, stopped.urls],
  ]) {
    const next = localJob(web, web.seeds, {}, { replicas, restore: { job: "test", ...restore } });
    const { urls } = await next.finish(next.start("--source", job.out));
    expect([...done, ...urls].sort()).toEqual(web.expected);
    expect(next.status()).toMatchObject({ replicas, progress: { downloaded: urls.length } });
  }
  expect(fingerprint(job.out, /shard-\d\/\w/)).toEqual(before);
});

test.each([
  [{ checkpoint: "none" }, "spec.restore.checkpoint: this job has no whole checkpoint named none (it has: none)"],
  [{ job: "other" }, "spec.restore.job: there is no job named other"],
])("a restore of %j fetches nothing and says what is missing", async (restore, message) => {
  const web = await startWeb({ "/": html("") });
  expect(await localJob(web, ["a.test/"], {}, { restore }).start().ended).toMatchObject({
    code: 2,
    stderr: `trawl: ${message}\n`,
  });
  expect(web.requests).toEqual([]);
});
