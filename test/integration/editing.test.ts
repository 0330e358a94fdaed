import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readLog } from "../support/crawl-output.ts";
import { localJob } from "../support/local-crawl.ts";
import { gate, linksTo, startWeb } from "../support/test-web.ts";

const ready = (job) => job.status().conditions?.[0];
const revisions = (job) => readLog(job.out, "revisions.log").length;

test.each([1, 3])(
  "with %i shards, a new rule drops what is queued, a new seed is crawled, and each revision is kept",
  async (replicas) => {
    const [first, second] = [gate(), gate()];
    const web = await startWeb({
      "a.test/": linksTo("first", "trap/1", "trap/2", "second", "good"),
      "/first": first.page,
      "/second": second.page,
    });
    const job = localJob(web, ["a.test/"], {}, { replicas, seedsFrom: [{ file: "seeds.txt" }] });
    job.write("seeds.txt", "");
    const run = job.start();
    await expect.poll(() => first.asked).toBe(true);
    job.edit({ scope: { rules: [{ decision: "Reject", uriMatches: ".*/trap/.*", seed: false }] } });
    await expect.poll(() => revisions(job)).toBe(2 * replicas);
    first.open();
    await expect.poll(() => second.asked).toBe(true);
    job.write("seeds.txt", `${web.url("b.test/")}\n${web.url("a.test/trap/2")}`);
    await expect.poll(() => revisions(job)).toBe(3 * replicas);
    second.open();

    const { line, out } = await job.finish(run);
    expect(web.pages().sort()).toEqual([
      "a.test/",
      "a.test/first",
      "a.test/good",
      "a.test/second",
      "a.test/trap/2",
      "b.test/",
    ]);
    expect(line(web.url("a.test/trap/1"))).toMatchObject({ status: -5000, notes: "rejectedBy:scope.rules[0]" });
    expect(readdirSync(join(out, "shard-0/config")).filter((name) => name.startsWith("plan-"))).toHaveLength(3);
  },
);

test("without the recheck, what is queued stays", async () => {
  const held = gate();
  const web = await startWeb({ "/": linksTo("held", "trap"), "/held": held.page });
  const job = localJob(web, ["a.test/"]);
  const run = job.start();
  await expect.poll(() => held.asked).toBe(true);
  job.edit({ scope: { recheck: false, rules: [{ decision: "Reject", uriMatches: ".*/trap" }] } });
  await expect.poll(() => revisions(job)).toBe(2);
  held.open();
  await job.finish(run);
  expect(web.pages()).toContain("a.test/trap");
});

test("a bad edit leaves the last good settings in use and says so, also when a shard starts again", async () => {
  const held = gate(linksTo("later"));
  const web = await startWeb({ "a.test/": held.page });
  const good = { fetch: { headers: { "X-Revision": "good" } } };
  const job = localJob(web, ["a.test/"], good, { replicas: 2 });
  job.write("broken.mjs", "export default (");
  const run = job.start();
  await expect.poll(() => held.asked).toBe(true);

  job.edit({ scope: { rules: [{ decision: "Reject", uriMatches: "(" }] } });
  await expect.poll(() => ready(job).message).toMatch(/scope.rules\[0\].uriMatches: .*keeps its last good/);
  job.edit({ plugins: [{ name: "p", module: { file: "broken.mjs" } }] });
  await expect
    .poll(() => ready(job).message)
    .toMatch(/plugins\[0\]: .*broken.mjs cannot be loaded: .*keeps its last good/);
  expect(job.status().conditions[1].type).toBe("Stalled");

  for (const pid of run.children("shard-process")) process.kill(pid, "SIGKILL");
  await expect.poll(() => web.pages().length).toBe(2);
  held.open();
  await expect.poll(() => web.requests.find(({ path }) => path === "/later")?.headers["x-revision"]).toBe("good");
  job.edit(good);
  await job.finish(run);
});

test("partitionBy cannot change between runs", async () => {
  const job = localJob(await startWeb({}), ["a.test/"]);
  await job.finish();
  job.change({ partitionBy: "Domain" });
  expect(await job.start().ended).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("spec.partitionBy: must be Host"),
  });
});
