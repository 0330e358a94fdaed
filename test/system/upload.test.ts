import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { payloadOf, readCrawl, readTree } from "../support/crawl-output.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { localJob } from "../support/local-crawl.ts";
import { trawl } from "../support/processes.ts";
import { S3_KEYS, S3_SECRET, startS3 } from "../support/s3-server.ts";
import { gate, linksTo, startWeb } from "../support/test-web.ts";

function uploading(web, seeds, upload, output = {}, spec = {}) {
  const job = localJob(web, seeds, { output: { formats: ["WARC"], ...output, upload } }, spec);
  job.write("secret.yaml", [S3_SECRET]);
  return job;
}

const ready = (job) => job.status().conditions?.[0];

test("each file arrives whole through errors, lost answers and damage, a large one in parts", async () => {
  const large = randomBytes(12 << 20);
  const [web, store] = [
    await startWeb({
      "/": linksTo("large", "é", "%E6%97%A5%E6%9C%AC"),
      "/large": { body: large },
      "/%C3%A9": {},
      "/%E6%97%A5%E6%9C%AC": {},
    }),
    await startS3(),
  ];
  const faults = [[500, 500], ["corrupt"], ["mute"], ["drop", 503]];
  const puts = [];
  store.fault = ({ method, url, nth }) =>
    method === "PUT" && !url.includes("partNumber")
      ? faults[nth === 1 ? puts.push(url) - 1 : puts.indexOf(url)]?.[nth - 1]
      : undefined;
  const job = uploading(
    web,
    ["a.test/"],
    { ...store.upload, prefix: "2026/", partSize: "5Mi" },
    { formats: ["WARC", "Mirror"] },
  );
  const { out, stdout } = await job.finish();

  const [local, remote] = [readTree(join(out, "shard-0")), readTree(join(store.folderOf("2026/test"), "shard-0"))];
  const wanted = Object.keys(local).filter((path) => !/^(state\/|\.lock)/.test(path));
  expect(Object.keys(remote).sort()).toEqual(wanted.sort());
  expect(wanted.filter((path) => !local[path].equals(remote[path]))).toEqual([]);
  expect(new Set(wanted.map((path) => path.split("/")[0]))).toEqual(
    new Set(["checksums", "config", "index", "logs", "mirror", "reports", "warcs"]),
  );
  expect(store.requests.filter(({ url }) => url.includes("partNumber=3")).length).toBeGreaterThanOrEqual(2);
  expect(store.requests.filter(({ status }) => status === 400)).toHaveLength(1);
  expect(job.status().uploads).toMatchObject({ pending: 0, files: wanted.length });
  expect(stdout).toContain(`${wanted.length} files to s3://crawls/2026/test/`);
  expect(Object.keys(local).filter((path) => local[path].includes(S3_KEYS.AWS_SECRET_ACCESS_KEY))).toEqual([]);
});

test("an outage holds the end back and keeps the files, also across a kill, until they are confirmed", async () => {
  const [web, store] = [await startWeb({ "/": linksTo("1", "2") }), await startS3()];
  store.fault = ({ method }) => (method === "HEAD" ? 503 : undefined);
  const job = uploading(web, ["a.test/"], { ...store.upload, deleteLocal: true }, { maxFileSize: 1 });
  const first = job.start();
  await expect.poll(() => [job.status().phase, ready(job)?.reason]).toEqual(["Stopping", "UploadFailing"]);
  expect(ready(job).message).toMatch(/^Shard 0: cannot upload \S+ to s3:\/\/crawls\/test\//);
  await first.signalGroup("SIGKILL");
  const { urls } = readCrawl(job.out);
  expect(urls).toHaveLength(6);

  store.fault = () => undefined;
  expect((await job.start().ended).code).toBe(0);
  expect(readCrawl(store.folderOf("test")).urls).toEqual(urls);
  expect(readdirSync(join(job.out, "shard-0/warcs"))).toEqual([]);
});

test("files go up while the crawl runs, and those that a restore sets aside are moved in the bucket too", async () => {
  const [first, second] = [gate(), gate()];
  const large = randomBytes(6 << 20);
  const web = await startWeb({
    "/": linksTo("first", "%E6%97%A5", "large", "second"),
    "/%E6%97%A5": { body: "sun" },
    "/first": first.page,
    "/large": { body: large },
    "/second": second.page,
  });
  const store = await startS3();
  const job = uploading(
    web,
    ["a.test/"],
    { ...store.upload, deleteLocal: true, every: "1s", partSize: "5Mi" },
    { formats: ["WARC", "Mirror"] },
  );
  const run = job.start();
  await expect.poll(() => first.asked).toBe(true);
  job.change({ checkpoint: { request: "early" } });
  await expect.poll(() => job.status().checkpoints?.length).toBe(1);
  first.open();
  await expect.poll(() => readCrawl(store.folderOf("test")).urls).toContain(web.url("a.test/large"));
  await expect.poll(() => readdirSync(join(job.out, "shard-0/warcs"))).toEqual([]);
  job.change({ restore: { checkpoint: "early" } });
  await expect.poll(() => web.pages().filter((name) => name === "a.test/second")).toHaveLength(2);
  second.open();
  expect((await run.ended).code).toBe(0);

  const { urls, record } = readCrawl(store.folderOf("test"));
  expect(urls).toEqual([...new Set(urls)]);
  expect(payloadOf(record(web.url("a.test/large"))).equals(large)).toBe(true);
  const aside = readTree(join(store.folderOf("test"), "shard-0/set-aside"));
  expect(Object.values(aside).filter((bytes) => bytes.length > large.length)).toHaveLength(1);
  expect(Object.keys(aside).filter((path) => path.endsWith("/日"))).toHaveLength(1);
});

test("a bucket that is named late gets the files of retired shards too, with the process's own keys", async () => {
  const [web, store] = [await startGeneratedWeb({ hosts: 10, pages: 600, delayMs: 100 }), await startS3()];
  const job = localJob(web, web.seeds, {}, { replicas: 3 });
  const env = { ...process.env, ...S3_KEYS, AWS_EC2_METADATA_DISABLED: "true" };
  const run = trawl(["run", job.file, "--out", job.out], { env });
  await expect.poll(() => web.requests.length).toBeGreaterThan(100);
  job.change({ replicas: 1 });
  await expect.poll(() => job.status().control?.shards).toBe(1);
  job.edit({ output: { upload: { ...store.upload, secretName: undefined } } });
  await job.finish(run);
  expect(readCrawl(store.folderOf("test")).urls).toEqual(web.expected);
});

test("wrong keys are named, and a job can end by giving the bucket up", async () => {
  const [web, store] = [await startWeb({}), await startS3()];
  const job = uploading(web, ["a.test/"], store.upload);
  job.write("secret.yaml", [{ ...S3_SECRET, stringData: { ...S3_KEYS, AWS_SECRET_ACCESS_KEY: "wrong" } }]);
  const run = job.start();
  await expect.poll(() => ready(job)?.message).toContain("SignatureDoesNotMatch");
  job.edit({ output: { formats: ["WARC"] } });
  expect((await job.finish(run)).urls).toHaveLength(3);
  expect(job.status().uploads).toBeUndefined();
});

test("files that the store refuses are named and kept, and hold up no others", async () => {
  const refused = ["a1", "a2", "a3", "a4", "a5"];
  const web = await startWeb(({ path }) => (path === "/" ? linksTo(...refused, "z1", "z2") : { body: path }));
  const store = await startS3();
  const refuse = (names) => {
    store.fault = ({ url }) =>
      names.some((name) => url.split("?")[0].endsWith(`/${name}`))
        ? { status: 400, code: "KeyTooLongError" }
        : undefined;
  };
  refuse(refused);
  const job = uploading(web, ["a.test/"], { ...store.upload, deleteLocal: true }, { formats: ["WARC", "Mirror"] });
  const run = job.start();
  await expect
    .poll(() => [job.status().phase, job.status().uploads?.pending, ready(job)?.message])
    .toEqual(["Stopping", 5, expect.stringMatching(/mirror\S+\/a\d to .* 400 KeyTooLongError.* refuses 5 files/)]);
  const [shard, host] = [join(job.out, "shard-0"), `mirror/a.test+${web.port}`];
  const alerts = () =>
    readdirSync(join(shard, "logs"))
      .filter((name) => name.startsWith("alerts.log"))
      .map((name) => readFileSync(join(shard, "logs", name), "utf8"))
      .join("");
  expect(readdirSync(join(shard, host)).sort()).toEqual(refused);
  for (const name of refused) expect(alerts()).toMatch(new RegExp(`/${name} to .*KeyTooLongError`));
  expect(readCrawl(store.folderOf("test")).urls).toContain(web.url("a.test/z2"));

  // The store relents for all but one, which the user gives up.
  refuse(["a1"]);
  rmSync(join(shard, host, "a1"));
  expect((await run.ended).code).toBe(0);
  expect(alerts()).toContain("/a1 was deleted before it was uploaded");
  expect(readdirSync(join(store.folderOf("test"), "shard-0", host))).toEqual(
    expect.arrayContaining([...refused.slice(1), "z1", "z2"]),
  );
});
