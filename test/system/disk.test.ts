import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, rmSync, statfsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FolderUsage } from "../../crawler-pod/storage/folder-usage.ts";
import { payloadOf } from "../support/crawl-output.ts";
import { randomFrom, startGeneratedWeb } from "../support/generated-web.ts";
import { localJob } from "../support/local-crawl.ts";
import { startNats } from "../support/nats-server.ts";
import { startWeb } from "../support/test-web.ts";
import { ext4Volume } from "../support/volumes.ts";

/** Can be called again, to take what has come free since. */
function fill(volume, leave) {
  const { bavail, bsize } = statfsSync(volume.path);
  const file = join(volume.path, "filler");
  const size = (existsSync(file) ? statSync(file).size : 0) + bavail * bsize - leave;
  try {
    execFileSync("fallocate", ["-l", String(size), file], { stdio: "pipe" });
  } catch (error) {
    // The crawl took some of the room meanwhile, and the filler has the rest.
    if (!/No space/.test(error.stderr)) throw error;
  }
  return () => rmSync(file);
}

test.each([1, 3])(
  "power cuts drop what was never synced, and %i shards still archive every URI once",
  async (replicas) => {
    const volume = ext4Volume("3G");
    const web = await startGeneratedWeb({ hosts: 30, pages: 3000, delayMs: 100 });
    const spec = { replicas, checkpoint: { every: "2s" } };
    const job = localJob(
      web,
      web.seeds,
      { output: { formats: replicas === 1 ? ["ARC"] : ["ARC", "WARC"], maxFileSize: "30k" } },
      spec,
      volume.path,
    );
    execFileSync("sync", ["-f", volume.path]);
    const random = randomFrom(replicas);
    const canary = join(volume.path, "never-synced");
    let lostCanaries = 0;

    for (let cuts = 0; cuts < 5; cuts++) {
      const [run, target] = [job.start(), web.requests.length + 100 + random() * 300];
      await expect.poll(() => web.requests.length > target || run.over(), { interval: 5 }).toBe(true);
      expect(run.over(), run.output.stderr).toBe(false);
      writeFileSync(canary, "lost");
      volume.cutPower();
      await run.signalGroup("SIGKILL");
      await expect.poll(volume.reboot).toBe(true);
      if (!existsSync(canary) || statSync(canary).size === 0) lostCanaries++;
      rmSync(canary, { force: true });
    }
    // The cuts are real. The kernel is still free to write a canary out in the moment before one.
    expect(lostCanaries).toBeGreaterThanOrEqual(3);
    web.delayMs = 0;
    expect((await job.finish()).urls).toEqual(web.expected);
    expect(job.status().progress.downloaded).toBe(web.expected.length);
  },
);

test.each([
  ["runs low", 10 << 20, "32Mi"],
  ["fills to the last byte", 0, 0],
])("a volume that %s pauses the whole job, which goes on when there is room", async (_, leave, minFreeSpace) => {
  const volume = ext4Volume("600M");
  const web = await startGeneratedWeb({ hosts: 10, pages: 1200, delayMs: 100 });
  const job = localJob(web, web.seeds, { output: { minFreeSpace } }, { replicas: 2 }, volume.path);
  const run = job.start();
  await expect.poll(() => web.requests.length).toBeGreaterThan(200);
  const makeRoom = fill(volume, leave);
  await expect.poll(() => run.output.stderr).toMatch(/^Paus.*the volume is full/m);
  makeRoom();
  web.delayMs = 0;
  expect((await job.finish(run)).urls).toEqual(web.expected);
});

test("a stream that NATS has failed to write to is replaced, and the crawl ends", async () => {
  const volume = ext4Volume("600M");
  const nats = await startNats({ store: volume.path });
  const web = await startGeneratedWeb({ hosts: 10, pages: 1200, delayMs: 100 });
  const job = localJob(web, web.seeds, {}, { replicas: 2 });
  const run = job.start("--nats", nats.urlWithPassword);
  await expect.poll(() => web.requests.length).toBeGreaterThan(60);
  const makeRoom = fill(volume, 0);
  await expect.poll(() => fill(volume, 0) && nats.log()).toMatch(/critical write error.*no space left/i);
  makeRoom();
  web.delayMs = 0;
  expect((await job.finish(run)).urls).toEqual(web.expected);
});

test("a run of two shards that is resumed on a full volume waits for room", async () => {
  const volume = ext4Volume("600M");
  const web = await startGeneratedWeb({ hosts: 10, pages: 600, delayMs: 100 });
  const job = localJob(web, web.seeds, { output: { minFreeSpace: 0 } }, { replicas: 2 }, volume.path);
  const first = job.start();
  await expect.poll(() => web.requests.length).toBeGreaterThan(60);
  await first.signalGroup("SIGINT");
  const makeRoom = fill(volume, 0);
  const run = job.start();
  await expect.poll(() => run.over() || /the volume is full/.test(run.output.stderr)).toBe(true);
  makeRoom();
  web.delayMs = 0;
  expect((await job.finish(run)).urls).toEqual(web.expected);
});

test("a download larger than the free space is tried once, and again only when it fits", async () => {
  const volume = ext4Volume("400M");
  const body = randomBytes(60 << 20);
  const web = await startWeb({ "/": { body } });
  const job = localJob(web, ["a.test/"], { output: { minFreeSpace: "1Mi" } }, {}, volume.path);
  const makeRoom = fill(volume, 50 << 20);
  const run = job.start();
  await expect.poll(() => job.status()).toMatchObject({ phase: "Paused", conditions: [{ reason: "VolumeFull" }, {}] });
  expect(web.pages()).toHaveLength(1);
  makeRoom();
  expect(payloadOf((await job.finish(run)).record(web.url("a.test/"))).equals(body)).toBe(true);
  expect(web.pages()).toHaveLength(2);
});

test("a folder that has a disk to itself is not counted, and one that shares it is", async () => {
  const { path } = ext4Volume("16M");
  const shared = join(path, "shared");
  mkdirSync(shared);
  writeFileSync(join(shared, "file"), Buffer.alloc(1 << 20, 1));
  expect(await new FolderUsage(path).measure()).toBeUndefined();
  const usage = new FolderUsage(shared);
  await expect.poll(() => usage.measure()).toBeGreaterThanOrEqual(1 << 20);
});
