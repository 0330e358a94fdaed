import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { sha1Label } from "../support/crawl-output.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { crawl, localJob } from "../support/local-crawl.ts";
import { linksTo, redirect, startWeb } from "../support/test-web.ts";

test("seeds come from a URL, which a restart does not ask again", async () => {
  const pages = { "lists.test/old": redirect("/seeds.csv.gz") };
  const web = await startWeb(pages);
  pages["lists.test/seeds.csv.gz"] = { body: gzipSync(`Name,URL\nA,${web.url("a.test/")}\nB,none\n`) };
  const job = localJob(web, [], {}, { seedsFrom: [{ url: web.url("lists.test/old") }], state: "Paused" });
  const first = job.start();
  await expect
    .poll(() => job.status().warnings)
    .toEqual([`${web.url("lists.test/old")} line 3: skipped "none": it is not a URL`]);
  await first.signalGroup("SIGKILL");
  job.change({ state: "Running" });
  const { stdout } = await job.finish();
  expect(job.status().lists).toMatchObject([{ name: web.url("lists.test/old"), read: 3, taken: 1, skipped: 2 }]);
  expect(stdout).toMatch(/Lists +\S+old: 3 rows read, 1 taken, 2 skipped \(1 invalid, 1 heading\)/);
  expect(web.pages()).toEqual(["lists.test/old", "lists.test/seeds.csv.gz", "a.test/"]);
});

test.each([
  [
    "seedsFrom",
    (web) => ({ url: web.url("lists.test/none") }),
    /spec\.seedsFrom\[0\]: cannot get \S+: the server answered 404/,
  ],
  ["recoverFrom", () => ({ file: "none.gz" }), /spec\.recoverFrom\[0\]: cannot get \S+none\.gz: there is no such file/],
  ["recoverFrom", () => ({ file: "job.yaml" }), /job\.yaml does not begin like a recovery journal/],
  ["dedupIndexes", () => ({ file: "job.yaml" }), /job\.yaml does not begin like a CDX or CDXJ index/],
])("%s that cannot be used keeps the crawl from starting (%#)", async (field, source, message) => {
  const web = await startWeb({});
  expect(await localJob(web, ["a.test/"], {}, { [field]: [source(web)] }).start().ended).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
  expect(web.requests.filter(({ host }) => host === "a.test")).toEqual([]);
});

test.each([
  ["plain, from Windows", (text) => Buffer.from(`\ufeff${text}`, "utf16le"), []],
  ["gzipped", (text) => gzipSync(text), []],
  [
    "cut short",
    (text) => gzipSync(`${text}F+ http://a.test/half L http://a.test/\n`, { level: 0 }).subarray(0, -30),
    [expect.stringContaining("it is cut short")],
  ],
])("a crawl goes on from Heritrix's journal, %s", async (_, pack, warnings) => {
  const web = await startWeb({ "a.test/left": linksTo("/", "/done", "/new") });
  const [a, b, moved] = ["a.test/", "b.test/", "moved.test/"].map(web.url);
  const journal = [
    "T 2008-06-04T11:24:00Z",
    ...[a, b].map((seed) => `F+ ${seed}  `),
    `F+ dns:a.test P ${a}`,
    "Fs dns:a.test",
    `Fe ${a}`,
    ...["done", "left", "failed"].map((page) => `F+ ${a}${page} L ${a}`),
    `F+ ${web.url("out.test/")} L ${a}`,
    `F+ ${moved} R ${b}`,
    `F+ ${moved}page RL ${moved}`,
    ...[a, b, moved].map((url) => `Fs ${url}`),
    `Fs ${a}done L ${a}`,
    `Ff ${a}failed L ${a}`,
  ];
  const job = localJob(web, [a, b], {}, { recoverFrom: [{ file: "recover" }] });
  job.write("recover", pack(`${journal.join("\r\n")}\r\n`));
  const result = await job.finish();
  expect(web.pages().sort()).toEqual(["a.test/failed", "a.test/left", "a.test/new", "moved.test/page"]);
  expect(result.line(`${a}new`)).toMatchObject({ hops: "LL", via: `${a}left` });
  expect(result.warnings).toEqual(warnings);
});

test("two shards go on from the journal of one, and together they have each page once", async () => {
  const web = await startGeneratedWeb({ hosts: 10, pages: 300 });
  const first = await crawl(web, web.seeds, { limits: { documents: 120 } });
  const recoverFrom = [{ file: join(first.out, "shard-0/logs/frontier.recover.gz") }];
  const second = await crawl(web, web.seeds, {}, { recoverFrom, replicas: 2 });
  const pages = (urls) => urls.filter((url) => /\/p\d+$/.test(url)).sort();
  expect(pages(second.urls).length).toBeGreaterThan(100);
  expect(pages([...first.urls, ...second.urls])).toEqual(pages(web.expected));
});

test("what CDX and CDXJ indexes list is written as revisits", async () => {
  const names = ["ours", "classic", "columns", "hex", "changed", "gone", "other"];
  const web = await startWeb({
    "/": linksTo(...names),
    ...Object.fromEntries(names.map((name) => [`/${name}`, { body: `This is ${name}` }])),
  });
  const url = (name) => web.url(`a.test/${name}`);
  const digest = (name) => sha1Label(`This is ${name}`).slice(5);
  const earlier = await crawl(web, [url("ours")], { output: { formats: ["WARC"] } });
  const files = ["old.cdx", "columns.cdx.gz", "new.cdxj"];
  const job = localJob(
    web,
    ["a.test/"],
    {},
    { dedupIndexes: [...files, earlier.indexes[0]].map((file) => ({ file })), replicas: 2 },
  );
  const row = (name, status, sum) =>
    `test,a)/${name} 20080430204825 ${url(name)} text/plain ${status} ${sum} - - 99 0 old.arc.gz\n`;
  job.write(
    files[0],
    row("classic", 200, digest("classic")) + row("changed", 200, digest("before")) + row("gone", 404, digest("gone")),
  );
  job.write(files[1], gzipSync(` CDX a b k s\n${url("columns")} 20100101000000 ${digest("columns")} 200`));
  const json = (name, sum) =>
    `test,a)/${name} 20200101000000 ${JSON.stringify({ url: url(name), status: "200", digest: sum })}\n`;
  job.write(
    files[2],
    json("hex", `sha1:${createHash("sha1").update("This is hex").digest("hex")}`) +
      json("other", `sha256:${"0".repeat(64)}`),
  );

  const result = await job.finish();
  const revisits = result.warcRecords.filter(({ kind }) => kind === "revisit");
  expect(revisits.map((record) => record.url).sort()).toEqual(["classic", "columns", "hex", "ours"].map(url));
  const { fields } = result.record(url("classic"));
  expect(fields).toMatchObject({ "Refers-To-Target-URI": url("classic"), "Refers-To-Date": "2008-04-30T20:48:25Z" });
  expect(fields).not.toHaveProperty("Refers-To");
  expect(job.status().progress.duplicateBytes).toBe("This is ".length * 4 + "classiccolumnshexours".length);
  expect(result.warnings).toEqual([
    "spec.dedupIndexes[2]: 1 captures have a digest other than SHA-1, and are left out",
  ]);
});

test("a run that is interrupted while it takes a journal in has not ended, and goes on", async () => {
  const web = await startWeb({});
  const job = localJob(web, ["a.test/"], {}, { recoverFrom: [{ file: "recover" }] });
  const done = Array.from({ length: 150_000 }, (_, n) => `Fs http://a.test/${n}\n`).join("");
  job.write("recover", `${done}F+ ${web.url("a.test/left")} L ${web.url("a.test/")}\n`);
  const run = job.start();
  await expect.poll(() => job.status().control, { interval: 5 }).toBeDefined();
  await expect.poll(() => readdirSync(join(job.out, "shard-0/config")), { interval: 5 }).toHaveLength(2);
  expect((await run.signalGroup("SIGINT")).code).toBe(130);
  expect([job.status().control.ending, web.requests]).toEqual([undefined, []]);
  await job.finish();
  expect(web.pages().sort()).toEqual(["a.test/", "a.test/left"]);
});
