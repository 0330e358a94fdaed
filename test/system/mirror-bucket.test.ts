import { join } from "node:path";
import { expect, test } from "vitest";
import { commands } from "../support/commands.ts";
import { readLog, readTree } from "../support/crawl-output.ts";
import { localJob } from "../support/local-crawl.ts";
import { S3_SECRET, startS3 } from "../support/s3-server.ts";
import { startWeb } from "../support/test-web.ts";

test("the bucket gets every version of a mirror's file, through a slow upload, an outage and a restore", async () => {
  const [store, web] = [await startS3(), await startWeb({ "/news.txt": ({ nth }) => ({ body: `v${nth}` }) })];
  const output = { formats: ["Mirror"], upload: { ...store.upload, deleteLocal: true } };
  const job = localJob(web, ["a.test/news.txt"], { output, revisit: { enabled: true } });
  job.write("secret.yaml", [S3_SECRET]);
  job.write("again.txt", web.url("a.test/news.txt"));
  const fetches = () => readLog(job.out, "crawl.log").filter((line) => line.split(/ +/)[3].endsWith("news.txt")).length;
  const onVolume = () => versionsIn(join(job.out, "shard-0/mirror"));
  const again = async () => {
    const before = fetches();
    await commands().text("frontier", "add", job.out, join(job.dir, "again.txt"), "--again");
    await expect.poll(fetches).toBe(before + 1);
  };
  /** The older versions come first, in their order. */
  const versionsIn = (folder) =>
    Object.entries(readTree(folder))
      .sort()
      .map(([path, bytes]) => `${path.startsWith("@older/") ? "older " : ""}${bytes}`);
  const inBucket = (folder = "mirror") => versionsIn(join(store.folderOf("test"), "shard-0", folder));
  const expectUploaded = (versions) => expect.poll(() => [inBucket(), onVolume()]).toEqual([versions, []]);

  // The second version takes the file's name while the first is on its way.
  const slow = Promise.withResolvers();
  store.fault = ({ method, url }) => (method === "PUT" && url.includes("/mirror/a.test") ? slow.promise : undefined);
  const run = job.start();
  await expect.poll(() => store.requests.some(({ url }) => url.includes("/mirror/"))).toBe(true);
  await again();
  await expect.poll(onVolume).toContain("v2");
  slow.resolve();
  await expectUploaded(["older v1", "v2"]);

  // Now only the bucket has the version that is replaced.
  await again();
  await expectUploaded(["older v1", "older v2", "v3"]);

  job.change({ checkpoint: { request: "third" } });
  await expect.poll(() => job.status().checkpoints?.length).toBe(1);
  store.fault = () => 503;
  await again();
  await expect.poll(onVolume).toEqual(["v4"]);
  job.change({ restore: { checkpoint: "third" } });
  await expect.poll(() => [job.status().control.generation, job.status().phase]).toEqual([2, "Running"]);
  store.fault = () => undefined;
  job.change({ state: "Stopped" });
  expect((await run.ended).code).toBe(0);
  expect([inBucket(), inBucket("set-aside/2/mirror")]).toEqual([["older v1", "older v2", "v3"], ["v4"]]);
  expect(job.status().warnings ?? []).toEqual([]);
});

test("a file that is fetched again after each of two restores waits until its path in the bucket is free", async () => {
  const pages = { "/": { body: "home" }, "/news.txt": ({ nth }) => ({ body: `v${nth}` }) };
  const [store, web] = [await startS3(), await startWeb(pages)];
  const output = { formats: ["Mirror"], upload: { ...store.upload, deleteLocal: true } };
  const job = localJob(web, ["a.test/"], { output, revisit: { enabled: true } });
  job.write("secret.yaml", [S3_SECRET]);
  job.write("news.txt", web.url("a.test/news.txt"));
  const filesIn = (folder) =>
    Object.entries(readTree(folder)).flatMap(([path, bytes]) => (path.endsWith("news.txt") ? String(bytes) : []));
  const onVolume = (folder) => filesIn(join(job.out, "shard-0", folder));
  const inBucket = (folder) => filesIn(join(store.folderOf("test"), "shard-0", folder));
  const add = () => commands().text("frontier", "add", job.out, join(job.dir, "news.txt"));

  const run = job.start();
  await expect.poll(() => job.status().phase).toBe("Running");
  job.change({ checkpoint: { request: "empty" } });
  await expect.poll(() => job.status().checkpoints?.length).toBe(1);
  await add();
  await expect.poll(() => [inBucket("mirror"), onVolume("mirror")]).toEqual([["v1"], []]);

  // Only the bucket has v1, and cannot move it for now.
  const isBlocked = ({ url }) => /set-aside\/2\/mirror\/.*news/.test(url);
  const attempts = () => store.requests.filter(isBlocked).length;
  store.fault = (request) => (isBlocked(request) ? { status: 403, code: "AccessDenied" } : undefined);
  for (const generation of [2, 3]) {
    job.change({ restore: { checkpoint: "empty", request: `${generation}` } });
    await expect.poll(() => [job.status().control.generation, job.status().phase]).toEqual([generation, "Running"]);
    await add();
    await expect.poll(() => [...onVolume("mirror"), ...inBucket("mirror")]).toContain(`v${generation}`);
    const before = attempts();
    await expect.poll(attempts).toBeGreaterThan(before);
  }
  store.fault = () => undefined;
  job.change({ state: "Stopped" });
  expect((await run.ended).code).toBe(0);
  expect(["set-aside/2/mirror", "set-aside/3/mirror", "mirror"].map(inBucket)).toEqual([["v1"], ["v2"], ["v3"]]);
  expect(job.status().warnings ?? []).toEqual([]);
});
