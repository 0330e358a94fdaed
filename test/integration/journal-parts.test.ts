import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { journalFiles } from "../../crawler-pod/sources/journal-files.ts";
import { journalParts, missingParts } from "../../crawler-pod/sources/journal-parts.ts";
import { linesIn } from "../../crawler-pod/sources/lines.ts";
import { readLog } from "../support/crawl-output.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { crawl, localJob, resource } from "../support/local-crawl.ts";
import { scratch } from "../support/scratch.ts";
import { gate, linksTo, startWeb } from "../support/test-web.ts";

const NEWEST = "frontier.recover.gz";
const part = (number) => `${NEWEST}.cp0000${number}-2020013112000${number}`;
const packed = (...lines) => gzipSync(lines.map((line) => `${line}\n`).join(""));
const imports = (out) => readLog(out, "imports.log").map((line) => line.replace(/^\S+ /, ""));

function folderWith(files) {
  const dir = scratch();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), content);
  }
  return dir;
}

const HERITRIX_3 = [part(1), part(2), NEWEST].map((name) => `job/latest/logs/${name}`);
const HERITRIX_1 = ["recover.gz.00009", "recover.gz.nightly00010", "recover.gz"].map((name) => `old/logs/${name}`);
const TRAWL = [
  ...["cp00001-first", "20200131120001", "cp00002", "20200131120003000"].map(
    (end) => `out/shard-0/logs/${NEWEST}.${end}`,
  ),
  `out/shard-2/logs/${NEWEST}`,
  `out/shard-10/logs/${NEWEST}`,
];
const OTHERS = [
  `job/latest/logs/${NEWEST}.bak`,
  "job/latest/logs/crawl.log.cp00001-20200131120001",
  "old/logs/recover",
];
const crawls = () =>
  folderWith({
    ...Object.fromEntries([...HERITRIX_3, ...HERITRIX_1, ...OTHERS].map((path) => [path, ""])),
    ...Object.fromEntries(TRAWL.map((path, index) => [path, packed(`T 2020-01-31T12:00:0${index}Z`)])),
  });

test.each([
  [HERITRIX_3[2], HERITRIX_3],
  [HERITRIX_3[0], HERITRIX_3],
  ["job/latest/logs", HERITRIX_3],
  ["job", HERITRIX_3],
  [HERITRIX_1[2], HERITRIX_1],
  ["old", HERITRIX_1],
  [`out/shard-0/logs/${NEWEST}`, TRAWL.slice(0, 4)],
  ["out", TRAWL],
  [OTHERS[0], [OTHERS[0]]],
  [OTHERS[2], [OTHERS[2]]],
  [`job/latest/logs/${part(3)}`, [`job/latest/logs/${part(3)}`]],
])("%s stands for the parts of its journals, oldest first", async (path, expected) => {
  const dir = crawls();
  expect((await journalFiles(join(dir, path))).map((file) => relative(dir, file))).toEqual(expected);
});

test("a folder with no journal is refused, and shards that are left out are named", async () => {
  const dir = crawls();
  await expect(journalFiles(dir)).rejects.toThrow(`${dir} has no ${NEWEST}`);
  const file = join(dir, "out/shard-0");
  const use = { source: { file }, content: "journal", path: ["spec", "recoverFrom", 0] };
  expect(await missingParts(await journalParts([{ use, files: await journalFiles(file) }]))).toEqual([
    `spec.recoverFrom[0]: the journal of shard 2, 10 is not read. To read all, name ${dir}/out`,
    `spec.recoverFrom[0]: ${dir}/out has no folder for shard 1, 3 to 9`,
  ]);
});

const MANY = Array.from({ length: 30_000 }, (_, n) => `Fs http://a.test/${n}`);
test.each([
  ["is whole", packed("last"), 1, undefined],
  ["is cut at the end of a line", packed("last").subarray(0, -8), 1, "cutShort"],
  ["has zeros between its members", Buffer.concat([Buffer.alloc(20), packed("last")]), 0, "damaged"],
  [
    "has a member that is garbage",
    Buffer.concat([packed("x").subarray(0, 10), Buffer.alloc(40_000, 0xff)]),
    -1000,
    "damaged",
  ],
])("a gzipped file that %s is known as such", async (_, end, more, fault) => {
  const file = join(folderWith({ file: Buffer.concat([packed(...MANY), end]) }), "file");
  let [count, ending] = [0, undefined];
  for await (const lines of linesIn(file, (found) => (ending = found))) count += lines.length;
  expect(ending.fault).toBe(fault);
  expect(count).toBeGreaterThanOrEqual(MANY.length + more);
});

/** Each part fetches a page that the one before has queued. */
function journalOn(web) {
  const seed = web.url("a.test/");
  const [add, done] = ["F+", "Fs"].map((tag) => (page) => `${tag} ${seed}${page} L ${seed}`);
  return {
    [part(1)]: packed(`F+ ${seed}  `, add("one"), add("left1"), `Fs ${seed}  `),
    [part(2)]: packed(add("two"), add("left2"), done("one")),
    [part(3)]: packed(add("three"), add("left3"), done("two")),
    [part(4)]: packed(add("left4"), done("three")),
    [NEWEST]: Buffer.alloc(0),
  };
}

test.each(["the newest file", "URLs and ConfigMaps"])("all the parts are read, given %s", async (given) => {
  const pages = { "a.test/left1": linksTo("/", "one", "two", "three") };
  const web = await startWeb(pages);
  const journal = journalOn(web);
  for (const [name, body] of Object.entries(journal)) pages[`lists.test/${name}`] = { body };
  const urls = [NEWEST, part(1), part(2), part(3)].map((name) => ({ url: web.url(`lists.test/${name}`) }));
  const recoverFrom =
    given === "the newest file"
      ? [{ file: join(folderWith(journal), NEWEST) }]
      : [...urls, { configMapKeyRef: { name: "parts", key: part(4) } }];
  const job = localJob(web, ["a.test/"], {}, { recoverFrom });
  const binaryData = { [part(4)]: journal[part(4)].toString("base64") };
  job.write("parts.yaml", [{ ...resource("ConfigMap", "parts"), apiVersion: "v1", binaryData }]);
  const { warnings, out } = await job.finish();
  expect(web.pages().filter((page) => page.startsWith("a.test"))).toEqual([1, 2, 3, 4].map((n) => `a.test/left${n}`));
  expect(warnings).toEqual([]);
  expect(imports(out)).toHaveLength(6);
  expect(imports(out)).toContainEqual(expect.stringMatching(new RegExp(`: read 4 entries of \\S+/${part(1)}$`)));
  expect(imports(out).at(-1)).toBe("spec.recoverFrom: marked 4 URIs as fetched, and queued 4");
});

test("a missing part, a damaged one and unreadable lines are each named, and the rest is used", async () => {
  const web = await startWeb({});
  const journal = journalOn(web);
  const dir = folderWith({
    ...journal,
    [part(4)]: Buffer.concat([journal[part(4)], Buffer.alloc(9), packed(`F+ ${web.url("a.test/lost")} L`)]),
    [part(5)]: packed("T 2020", "E 2020 disk full", "", "garbage", "F+ http://[/ L", `F+ ${web.url("a.test/left5")} L`),
  });
  rmSync(join(dir, part(2)));
  // Both stand for the same files, which are read once.
  const { warnings } = await crawl(web, ["a.test/"], {}, { recoverFrom: [{ file: dir }, { file: join(dir, NEWEST) }] });
  expect(web.pages()).toEqual(["one", "left1", "left3", "left4", "left5"].map((page) => `a.test/${page}`));
  expect(warnings.map((warning) => warning.replace(`spec.recoverFrom[0]: ${dir}/`, "")).sort()).toEqual([
    expect.stringContaining(`${NEWEST} has no part for checkpoint 2.`),
    expect.stringContaining(`${part(3)}: it has fetched URIs that no part read with it has queued`),
    expect.stringContaining(`${part(4)}: it is damaged`),
    `${part(5)}: 2 of its lines cannot be read, such as "garbage"`,
  ]);
});

test("a crawl goes on from the folder of a crawl of two shards with checkpoints", async () => {
  const web = await startGeneratedWeb({ hosts: 6, pages: 120 });
  const politeness = { minDelay: "250ms" };
  const spec = { replicas: 2, checkpoint: { request: "early" } };
  const earlier = localJob(web, web.seeds, { politeness, limits: { documents: 70 } }, spec);
  const run = earlier.start();
  await expect.poll(() => earlier.status().progress?.downloaded).toBeGreaterThan(20);
  earlier.change({ checkpoint: { request: "midway" } });
  const first = await earlier.finish(run);
  expect(readdirSync(join(first.out, "shard-0/logs"))).toContainEqual(expect.stringMatching(/recover\.gz\.cp.*midway/));

  const second = await crawl(web, web.seeds, {}, { recoverFrom: [{ file: first.out }] });
  const pages = (urls) => urls.filter((url) => /\/p\d+$/.test(url)).sort();
  expect(pages(second.urls).length).toBeGreaterThan(20);
  expect(pages([...first.urls, ...second.urls])).toEqual(pages(web.expected));
  expect(second.warnings).toEqual([]);
});

test("a kill in the middle of the import loses nothing, and a source that is in is not read again", async () => {
  const held = gate();
  const web = await startWeb({ "/held": held.page });
  const seed = web.url("a.test/");
  // More than one commit holds.
  const lines = (tag) => Array.from({ length: 110_000 }, (_, n) => `${tag} ${seed}${n} L`);
  const dir = folderWith({
    [part(1)]: packed(`F+ ${seed}  `, `F+ ${seed}held L`, lines("F+").join("\n"), `Fs ${seed}  `),
    [NEWEST]: packed(lines("Fs").join("\n"), `F+ ${seed}left L`),
  });
  const job = localJob(web, ["a.test/"], {}, { recoverFrom: [{ file: join(dir, NEWEST) }] });
  const killed = job.start();
  const logged = () => readdirSync(join(job.out, "shard-0/state")).filter((name) => name.endsWith(".log"));
  const written = () => logged().reduce((sum, name) => sum + statSync(join(job.out, "shard-0/state", name)).size, 0);
  await expect.poll(written, { interval: 5 }).toBeGreaterThan(2_000_000);
  await killed.signalGroup("SIGKILL");
  expect([imports(job.out), web.requests]).toEqual([[], []]);

  const second = job.start();
  await expect.poll(() => held.asked && imports(job.out).length).toBe(3);
  await second.signalGroup("SIGKILL");
  held.open();
  rmSync(dir, { recursive: true });
  await job.finish();
  expect(web.pages()).toEqual(["a.test/held", "a.test/held", "a.test/left"]);
  expect(imports(job.out).slice(2)).toEqual(["spec.recoverFrom: marked 110001 URIs as fetched, and queued 2"]);
});
