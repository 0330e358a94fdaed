import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { conditionOf, NODE_ADDRESS, newNamespace } from "../support/cluster.ts";
import { commands } from "../support/commands.ts";
import { readCrawl } from "../support/crawl-output.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { resource } from "../support/local-crawl.ts";
import { trawl } from "../support/processes.ts";
import { S3_SECRET, startS3 } from "../support/s3-server.ts";
import { scratch } from "../support/scratch.ts";

test("a schedule's second job holds revisits of the first, which is pruned once the bucket has it", async () => {
  const [web, store] = [
    await startGeneratedWeb({ hosts: 5, pages: 100, address: NODE_ADDRESS }),
    await startS3(NODE_ADDRESS),
  ];
  const space = await newNamespace();
  const settings = { ...web.settings, output: { upload: { ...store.upload, deleteLocal: true } } };
  const jobTemplate = {
    metadata: { labels: { team: "news" } },
    spec: { seeds: web.seeds, settings, storage: { whenDeleted: "Delete" } },
  };
  await space.apply(
    S3_SECRET,
    resource("CrawlSchedule", "news", {
      schedule: "* * * * *",
      timeZone: "Mars/Olympus",
      historyLimit: 1,
      jobTemplate,
    }),
  );
  const status = async () => (await space.get("crawlschedule", "news")).status;
  const edit = (spec) =>
    space.kubectl("patch", "crawlschedule", "news", "--type=merge", "-p", JSON.stringify({ spec }));
  await expect.poll(async () => conditionOf(await status(), "Stalled")?.message).toContain("spec.timeZone");
  await edit({ timeZone: "Europe/Oslo" });

  await expect.poll(async () => (await status()).lastJob).toMatch(/^news-\d{8}$/);
  const first = (await status()).lastJob;
  await edit({ jobTemplate: { spec: { replicas: 2 } } });
  await expect.poll(async () => (await status()).lastJob).not.toBe(first);
  await edit({ suspend: true });
  const second = (await status()).lastJob;
  await space.job(second).reaches("Succeeded");
  expect(await space.get("crawljob", second)).toMatchObject({
    metadata: { labels: { team: "news" } },
    spec: { dedupAgainst: first },
    status: { replicas: 2, progress: { duplicates: 100 }, uploads: { pending: 0 } },
  });
  await expect
    .poll(async () => (await space.get("crawljobs")).items.map(({ metadata }) => metadata.name))
    .toEqual([second]);
  await expect.poll(async () => (await space.get("persistentvolumeclaims")).items).toHaveLength(2);

  const [before, after] = [first, second].map((name) => readCrawl(store.folderOf(name)));
  expect([before.urls, after.urls]).toEqual([web.expected, web.expected]);
  const referred = after.records
    .filter(({ kind }) => kind === "revisit")
    .map(({ url, fields }) => fields["Refers-To"] === before.record(url).fields["Record-ID"]);
  expect(referred).toEqual(Array(100).fill(true));
  expect(await space.kubectl("get", "crawlschedules")).toMatch(
    /news +\* \* \* \* \* +Europe\/Oslo +news-\d+ +Suspended/,
  );

  // The pods read the bucket with the job's Secret, and the first job's volume has gone.
  const report = await commands(["-n", space.name]).json("verify", second, "--with", store.folderOf(first));
  expect(report).toMatchObject({ damageTotal: 0, counts: { revisits: 100 }, missingOriginals: { count: 0 } });
});

test("a job based on another writes to a claim of its own, and is exported from the cluster", async () => {
  const web = await startGeneratedWeb({ hosts: 2, pages: 50, address: NODE_ADDRESS });
  const space = await newNamespace();
  const output = { formats: ["WARC"], paths: ["/volumes/shelf", "."], maxFileSize: "20k" };
  const job = await space.startJob("copy", { basedOn: "model", storage: { claims: ["shelf"] }, settings: { output } });
  await job.says("BaseNotFound");
  const claim = { accessModes: ["ReadWriteOnce"], resources: { requests: { storage: "1Gi" } } };
  await space.apply(
    { apiVersion: "v1", kind: "PersistentVolumeClaim", metadata: { name: "shelf" }, spec: claim },
    resource("CrawlJob", "model", { seeds: web.seeds, settings: web.settings, state: "Stopped" }),
  );
  await job.reaches("Succeeded");
  await expect(job.edit({ storage: { claims: [] } })).rejects.toThrow("cannot be changed");
  const { urls, warcs } = await job.copy();
  expect(urls).toEqual(web.expected);
  expect(new Set(warcs.map((file) => file.includes("/paths/")))).toEqual(new Set([true, false]));

  const cwd = scratch();
  expect((await trawl(["export", "--wacz", "copy", "-n", space.name], { cwd }).ended).stdout).toContain(
    `Wrote copy.wacz: ${warcs.length} WARC files`,
  );
  expect(existsSync(join(cwd, "copy.wacz"))).toBe(true);
});
