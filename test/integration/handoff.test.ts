import { randomBytes } from "node:crypto";
import { appendFileSync, existsSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { decodeBatch } from "../../crawler-pod/handoff/messages.ts";
import { ownersOf, partitionOf } from "../../crawler-pod/uri/partition.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { crawl, localJob } from "../support/local-crawl.ts";
import { startNats } from "../support/nats-server.ts";
import { trawl } from "../support/processes.ts";
import { html, linksTo, redirect, startWeb } from "../support/test-web.ts";

/** A host for each of three shards. */
const [A, B, C] = [0, 1, 2].map((shard) =>
  Array.from({ length: 99 }, (_, n) => `s${n}.test`).find((host) => ownersOf(3)[partitionOf(host, "Host")] === shard),
);

test("three shards share a crawl, and leave no server behind", async () => {
  const web = await startGeneratedWeb({ hosts: 30, pages: 1000 });
  const job = localJob(web, web.seeds);
  const result = await job.finish(job.start("--replicas", "3"));
  expect(result.urls).toEqual(web.expected);
  expect(new Set(result.arcs.map((file) => /shard-\d/.exec(file)[0])).size).toBe(3);
  expect(result.stdout).toContain(`Downloaded   1,090 `);
  expect(existsSync(join(job.out, "nats"))).toBe(false);
});

test("a redirected seed's scope and a redirected robots.txt reach the other shards", async () => {
  const rules = `User-agent: *\nDisallow: /no\n${Array.from({ length: 9000 }, () => `Allow: /${randomBytes(20).toString("hex")}\n`).join("")}`;
  const web = await startWeb({
    [`${A}/`]: () => redirect(web.url(`${B}/u/`)),
    [`${B}/u/`]: () => linksTo(web.url(`${C}/`)),
    [`${C}/`]: () => linksTo(web.url(`${B}/u/deep`), web.url(`${B}/theirs`), "no"),
    [`${C}/robots.txt`]: () => redirect(web.url(`${A}/rules`)),
    [`${A}/rules`]: { body: rules },
  });
  await crawl(web, [`${A}/`, `+${web.url(`${C}/`)}`], {}, { replicas: 3 });
  expect(web.pages()).toEqual([`${A}/`, `${B}/u/`, `${A}/rules`, `${C}/`, `${B}/u/deep`]);
});

test("an existing NATS carries a common link once, and keeps no stream after the end", async () => {
  const nats = await startNats();
  const handedOff = [];
  const spy = await nats.open();
  spy.subscribe("trawl.*.batch.*", { callback: (_, { data }) => handedOff.push(decodeBatch(data)) });
  const web = await startWeb(({ path }) =>
    linksTo(web.url(`${B}/common`), `/${Math.min(50, (Number(path.slice(1)) || 0) + 1)}`),
  );
  const job = localJob(web, [`${A}/`, `+${web.url(`${B}/common`)}`], { scope: { maxHops: 99 } });
  await job.finish(job.start("--replicas", "3", "--nats", nats.urlWithPassword));
  await spy.close();
  // A batch may be sent again, under the same number.
  const batches = new Map(handedOff.map((batch) => [`${batch.from} ${batch.first}`, batch]));
  expect([...batches.values()].flatMap(({ deliveries }) => deliveries.map(({ uri }) => uri.url))).toEqual([
    web.url(`${B}/common`),
  ]);
  expect(await nats.streams()).toEqual([]);
});

test("an existing NATS is reached over TLS with a Secret, and a wrong password is named while nothing is lost", async () => {
  const nats = await startNats({ tls: true });
  const web = await startGeneratedWeb({ hosts: 10, pages: 200 });
  const job = localJob(web, web.seeds, {}, { replicas: 2, nats: { url: nats.url, secretName: "nats" } });
  const startWith = (stringData) => {
    job.change({});
    appendFileSync(
      job.file,
      `---\n${stringify({ apiVersion: "v1", kind: "Secret", metadata: { name: "nats" }, stringData })}`,
    );
    return job.start();
  };
  const refused = startWith({ ...nats.secret, password: "wrong" });
  await expect.poll(() => refused.output.stderr).toMatch(/cannot use NATS at tls:\S+ .*Authorization Violation/i);
  expect((await refused.signalGroup("SIGINT")).code).toBe(130);
  expect((await job.finish(startWith(nats.secret))).urls).toEqual(web.expected);
});

test("a NATS that carries no batches shows in the status, and the crawl ends once it does", async () => {
  const nats = await startNats({ more: { mappings: { "trawl.*.batch.*": "nowhere.$1.$2" } } });
  const web = await startGeneratedWeb({ hosts: 10, pages: 200 });
  const job = localJob(web, web.seeds, {}, { replicas: 2 });
  const run = job.start("--nats", nats.urlWithPassword);
  await expect
    .poll(() => job.status().conditions?.[0])
    .toMatchObject({
      status: "False",
      reason: "NatsUnreachable",
      message: expect.stringMatching(/links that shard \d sends do not arrive/),
    });
  // A reload ignores a configuration with no mappings at all.
  nats.reload({ mappings: { unused: "nowhere" } });
  expect((await job.finish(run)).urls).toEqual(web.expected);
});

test("several replicas with no NATS to be had say what is needed", async () => {
  const job = localJob(await startWeb({}), ["a.test/"]);
  const result = await trawl(["run", job.file, "--out", job.out, "--replicas", "2"], { env: { PATH: "/nowhere" } })
    .ended;
  expect(result).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("put nats-server on PATH, or name a server with --nats"),
  });
});

test("killed and run again with another number of replicas, a crawl resizes and goes on", async () => {
  const web = await startGeneratedWeb({ hosts: 40, pages: 2000, delayMs: 300 });
  const job = localJob(web, web.seeds);
  for (const replicas of [2, 4, 3]) {
    const run = job.start("--replicas", String(replicas));
    await expect.poll(() => job.status().replicas).toBe(replicas);
    const requests = web.requests.length;
    await expect.poll(() => web.requests.length).toBeGreaterThan(requests + 100);
    await run.signalGroup("SIGKILL");
  }
  web.delayMs = 0;
  expect((await job.finish(job.start("--replicas", "1"))).urls).toEqual(web.expected);
  expect(job.status()).toMatchObject({ replicas: 1, progress: { downloaded: web.expected.length } });
  expect(web.overlaps).toEqual([]);
});

test.each([0, 1])("the lost folder of shard %i is reported, and the crawl goes on when it is back", async (index) => {
  const web = await startGeneratedWeb({ hosts: 10, pages: 600, delayMs: 100 });
  const job = localJob(web, web.seeds, {}, { replicas: 2 });
  const run = job.start();
  await expect.poll(() => web.requests.length).toBeGreaterThan(60);
  await run.signalGroup("SIGINT");
  const [folder, requests] = [join(job.out, `shard-${index}`), web.requests.length];
  renameSync(folder, join(job.dir, "kept"));
  expect(await job.start().ended).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`The volume of shard ${index} has lost`),
  });
  expect([web.requests.length, readdirSync(join(folder, "arcs"))]).toEqual([requests, []]);

  renameSync(folder, join(job.dir, "empty"));
  renameSync(join(job.dir, "kept"), folder);
  web.delayMs = 0;
  expect((await job.finish()).urls).toEqual(web.expected);
});

test("a document limit is the job's, not each shard's", async () => {
  const web = await startGeneratedWeb({ hosts: 30, pages: 20_000, delayMs: 100 });
  const { records, stdout } = await crawl(web, web.seeds, { limits: { documents: 900 } }, { replicas: 3 });
  expect(stdout).toContain("The crawl has reached limits.documents");
  expect(records.length).toBeGreaterThanOrEqual(900);
  expect(records.length).toBeLessThan(1350);
});

test.each([1, 3])("total bandwidth is the job's with %i replicas", async (replicas) => {
  const pages = Array.from({ length: 40 }, (_, n) => `p${n}`);
  const web = await startWeb(({ path }) =>
    path === "/" ? linksTo(...pages) : html(path[1] === "p" ? "x".repeat(20_000) : ""),
  );
  await crawl(web, [`${A}/`, `${B}/`, `${C}/`], { politeness: { totalBandwidth: "300k" } }, { replicas });
  // 2.4 MB take 8 s, less a burst. With 300 kB/s for each shard they would take under 3 s.
  expect(web.requests.at(-1).time - web.requests[0].time).toBeGreaterThan(5000);
});
