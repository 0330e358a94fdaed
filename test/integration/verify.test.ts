import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { copyJob } from "../../cli/export/copy-command.ts";
import { withFolderJob } from "../../cli/job/open-job.ts";
import { commands } from "../support/commands.ts";
import { readArc, readTree } from "../support/crawl-output.ts";
import { randomFrom, startGeneratedWeb } from "../support/generated-web.ts";
import { localJob } from "../support/local-crawl.ts";
import { ROOT, succeed } from "../support/processes.ts";
import { scratch } from "../support/scratch.ts";
import { storedCrawl } from "../support/stored-crawl.ts";
import { gate, html, linksTo, raw, startWeb } from "../support/test-web.ts";
import { expectSound, verifyFolder } from "../support/verify.ts";

/** How many bits of each file are flipped. */
const FLIPS = Number(process.env.FLIPS ?? 1);
const OUTPUT = /^shard-\d+\/(w?arcs|index|checksums|logs|config|reports|mirror)\//;
const SAME = html("the same ".repeat(100));
const PAGES = {
  "/": linksTo("a", "b", "cut", "old", "long"),
  "/a": SAME,
  "/b": SAME,
  "/cut": raw("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n9\r\nnot al"),
  "/old": raw("no head"),
  "/long": { headers: { "content-encoding": "gzip" }, body: gzipSync("long".repeat(999), { level: 0 }) },
};

const outputOf = (out) => Object.keys(readTree(out)).filter((path) => OUTPUT.test(path));
const find = (out, pattern) => outputOf(out).find((path) => pattern.test(path));

/** Verifies a crawl with a file changed, and puts that back. */
async function withChanged(out, path, change, options) {
  const bytes = readFileSync(join(out, path));
  const copy = Buffer.from(bytes);
  writeFileSync(join(out, path), change(copy) ?? copy);
  return (await verifyFolder(out, options).finally(() => writeFileSync(join(out, path), bytes))).damage;
}

const flip =
  (...offsets) =>
  (bytes) =>
    offsets.forEach((offset) => (bytes[offset] ^= 1));

async function without(out, paths, verified = out) {
  const aside = scratch();
  paths.forEach((path, n) => renameSync(join(out, path), join(aside, `${n}`)));
  const { damage } = await verifyFolder(verified);
  paths.forEach((path, n) => renameSync(join(aside, `${n}`), join(out, path)));
  return damage;
}

/** An archive with its index and their checksums. */
const familyOf = (out, path) => outputOf(out).filter((other) => other.includes(basename(path)));

async function smallCrawl(output) {
  const web = await startWeb(PAGES);
  const settings = { output, dedup: { digest: true }, fetch: { maxLength: "2k" }, retry: { max: 0 } };
  const job = localJob(web, ["a.test/"], settings);
  expect((await job.start().ended).code).toBe(0);
  return { web, job, out: job.out };
}

async function firstRelease() {
  const dir = scratch();
  await succeed("tar", ["-xzf", `${ROOT}test/fixtures/format-1/paused-crawl.tar.gz`], { cwd: dir });
  return { dir, out: join(dir, "out") };
}

test("a flipped bit in any file is found, as is the loss of any, and sha256sum reads the manifest", async () => {
  const { out } = await smallCrawl({ formats: ["ARC", "WARC", "Mirror"], compress: false });
  const files = outputOf(out);
  const { counts, notes } = await expectSound(out);
  expect(counts).toMatchObject({ files: files.length, checksums: files.length - 1, revisits: 1, indexLines: 16 });
  expect(notes).toEqual([]);
  const command = "sha256sum -c checksums/*.sha256 logs/mirror.sha256";
  const checked = await succeed("sh", ["-c", command], { cwd: join(out, "shard-0") });
  expect(checked.match(/: OK$/gm)).toHaveLength(files.length - 1);

  const random = randomFrom(1);
  const below = (limit) => Math.floor(random() * limit);
  for (const path of files) {
    const name = path.replace("shard-0/", "");
    for (let n = 0; n < FLIPS; n++) {
      const [offset, bit] = [below(readFileSync(join(out, path)).length), below(8)];
      const damage = await withChanged(out, path, (bytes) => void (bytes[offset] ^= 1 << bit));
      expect(JSON.stringify(damage), `bit ${bit} at ${offset}`).toContain(name);
    }
    expect(await without(out, [path]), path).toContainEqual({ file: path, message: expect.stringMatching(/missing/) });
  }

  const arc = find(out, /\.arc$/);
  const { offset, length, url } = readArc(join(out, arc)).find((record) => record.url.endsWith("/a"));
  expect(await withChanged(out, arc, flip(offset + length - 20))).toEqual([
    { file: arc, offset, message: expect.stringContaining(url) },
    { file: arc, message: `does not match its SHA-256 in checksums/${basename(arc)}.sha256` },
  ]);
  const log = "shard-0/logs/revisions.log";
  expect(await withChanged(out, log, (bytes) => `${bytes}more`)).toMatchObject([{ file: log, offset: 38 }]);
  expect(await without(out, ["shard-0"])).toEqual([{ file: "shard-0", message: "is missing or empty" }]);
  expect(JSON.stringify(await without(out, familyOf(out, arc)))).toContain(basename(arc));
});

test("the command names each damaged record, and finds damage without a manifest too", async () => {
  const { out, web } = await smallCrawl({ formats: ["ARC", "WARC"] });
  const trawl = commands();
  expect(await trawl.text("verify", out)).toMatch(/^Read \d+ files .*\nChecked .*\nNo damage found in test\n$/);
  const [arc, warc, log] = [/\.arc\.gz$/, /\.warc\.gz$/, /crawl\.log$/].map((pattern) => find(out, pattern));
  const [first, , third, , fifth] = readArc(join(out, arc));
  const sound = readFileSync(join(out, arc));
  const damaged = Buffer.from(sound);
  // The time in a gzip header, compressed data, and a CRC.
  flip(first.offset + 5, third.offset + 30, fifth.offset + fifth.length - 6)(damaged);
  writeFileSync(join(out, arc), damaged);
  const [text, json] = await Promise.all([[], ["-o", "json"]].map((o) => trawl.start(["verify", out, ...o]).ended));
  expect([text.code, json.code]).toEqual([1, 1]);
  expect(text.stdout).toContain(`damage: ${arc} at offset ${third.offset}: a gzip member`);
  expect(text.stdout).toContain("test is damaged: 4 findings");
  const offsets = JSON.parse(json.stdout).damage.map(({ offset }) => offset);
  expect(offsets).toEqual([first.offset, third.offset, fifth.offset, undefined]);
  writeFileSync(join(out, arc), sound);

  for (const path of ["checksums", "logs/embeds.gz", "state"])
    rmSync(join(out, "shard-0", path), { recursive: true, force: true });
  expect((await expectSound(out)).notes).toEqual([expect.stringContaining("has no SHA-256 manifest")]);
  const index = find(out, /\.warc\.gz\.cdxj$/);
  const lines = (change) => (bytes) => change(String(bytes).split(/(?<=\n)/)).join("");
  const replaced = (pattern, by) => (bytes) => String(bytes).replace(pattern, by);
  for (const [path, change, message, file = path] of [
    [index, lines((all) => all.slice(1)), "has no line for"],
    [index, lines((all) => all.toReversed()), "out of order"],
    [index, replaced(/"offset":"/, "$&1"), "leads to no record"],
    [index, replaced(/"sha1:/, "$&A"), "has another digest"],
    [index, replaced(/^test/, "tess"), "has another key"],
    [log, lines((all) => all.slice(1)), "crawl.log has no line for the record of dns:a.test", warc],
    [log, lines((all) => [...all, all[0]]), "dns:a.test is logged, but no ARC or WARC file has its record"],
    [log, (bytes) => bytes.subarray(0, -1), "this is no line of a crawl.log"],
    [arc, (bytes) => bytes.subarray(0, fifth.offset), `the record of ${fifth.url} is not here`],
    [find(out, /recover\.gz$/), flip(30), "cannot be inflated"],
  ])
    expect(await withChanged(out, path, change), message).toContainEqual(
      expect.objectContaining({ file, message: expect.stringContaining(message) }),
    );
  expect(await without(out, familyOf(out, warc))).toContainEqual({
    file: log,
    offset: String(readFileSync(join(out, log))).search(/^\S+ +200 +\d+ \S+\/a /m),
    message: `${web.url("a.test/a")} is logged, but no WARC file has its record`,
  });
  expect(await without(out, [log, ...familyOf(out, warc), ...familyOf(out, arc)])).toMatchObject([
    { file: "status.json", message: "counts 9 downloads, but crawl.log has 0" },
  ]);

  const flood = await withChanged(out, log, () => "\x1b[2J\n".repeat(5000));
  expect(flood).toHaveLength(10);
  await expect(verifyFolder(out, { signal: AbortSignal.abort() })).rejects.toThrow("aborted");
});

test("originals are read in the earlier crawl, and one that is not at hand is named", async () => {
  const earlier = await smallCrawl({ formats: ["WARC"] });
  const job = localJob(earlier.web, ["a.test/a"], {}, { dedupAgainst: "earlier" });
  expect((await job.start("--source", earlier.out).ended).code).toBe(0);
  const url = earlier.web.url("a.test/a");
  expect(await expectSound(job.out)).toMatchObject({
    earlierCrawls: [],
    missingOriginals: { count: 1, crawls: ["earlier"], examples: [{ url }] },
  });
  expect(await commands().text("verify", job.out)).toContain("They need the crawl earlier, which was not found");
  const found = { earlierCrawls: [{ name: "test", revisits: 1 }], missingOriginals: { count: 0 } };
  expect(await commands().json("verify", job.out, "--with", earlier.out)).toMatchObject(found);
  symlinkSync(earlier.out, join(job.dir, "earlier"));
  expect(await expectSound(job.out)).toMatchObject(found);

  const warc = find(earlier.out, /\.warc\.gz$/);
  expect(await without(earlier.out, [warc], job.out)).toMatchObject([{ crawl: "test", file: warc }]);
  expect(await without(earlier.out, familyOf(earlier.out, warc), job.out)).toMatchObject([
    { file: find(job.out, /\.warc\.gz$/), message: `the revisit of ${url} has lost its original, of ${url}` },
  ]);
  const { offset } = readArc(join(earlier.out, warc)).find((one) => one.url === url && one.kind === "response");
  const bytes = readFileSync(join(earlier.out, warc));
  flip(offset + 40)(bytes);
  writeFileSync(join(earlier.out, warc), bytes);
  expect((await verifyFolder(job.out)).damage).toMatchObject([{ crawl: "test", file: warc, offset }]);
});

test("a crawl of the first release is checked by what it has, also after it has gone on", async () => {
  const { dir, out } = await firstRelease();
  const { counts, notes } = await expectSound(out);
  expect(counts).toMatchObject({ shards: 2, checksums: 0 });
  expect(notes).toEqual([0, 1].map((n) => expect.stringContaining(`shard-${n} has no SHA-256 manifest`)));
  const [open, closed] = [/\.gz\.open$/, /\.warc\.gz$/].map((pattern) => find(out, pattern));
  expect(await withChanged(out, open, flip(4))).toMatchObject([{ file: open, offset: 0 }]);
  expect(await without(out, [closed])).toContainEqual(expect.objectContaining({ file: closed }));

  const { job } = await storedCrawl({}, dir);
  expect((await job.start().ended).code).toBe(0);
  expect((await expectSound(out)).notes).toEqual(
    [0, 1].map((n) => expect.stringContaining(`shard-${n} has files from before it wrote checksums`)),
  );
  const upgraded = open.replace(/\.open$/, "");
  expect(await withChanged(out, upgraded, flip(4))).toHaveLength(2);
  expect(JSON.stringify(await without(out, familyOf(out, closed)))).toContain("unlisted.txt names it");
  job.change({ restore: { checkpoint: "early" } });
  expect((await job.start().ended).code).toBe(0);
  await expectSound(out);
});

test("there is no false alarm while a crawl runs, or is killed, paused, restored, resized, copied or patched", async () => {
  // The crawl cannot end before this page is let through.
  const last = gate();
  const trouble = ({ path }) => path === "/p149" && last.page;
  const web = await startGeneratedWeb({ hosts: 6, pages: 150, delayMs: 400, trouble });
  const output = { formats: ["ARC", "WARC"], maxFileSize: "30k", paths: [".", scratch()] };
  const overrides = [{ domain: "h1.test", settings: { output: { formats: ["Mirror"] } } }];
  const job = localJob(web, web.seeds, { output, overrides }, { replicas: 2 });
  const copy = join(scratch(), "copy");
  const printed = vi.spyOn(console, "log").mockImplementation(() => undefined);
  onTestFinished(() => printed.mockRestore());
  const expectAllSound = async () => {
    await expectSound(job.out);
    await withFolderJob(job.out, (source) => copyJob(source, copy));
    return expectSound(copy);
  };
  const goOn = async () => {
    const requests = web.requests.length;
    await expect.poll(() => web.requests.length).toBeGreaterThan(requests + 15);
  };

  let run = job.start();
  await goOn();
  job.change({ checkpoint: { request: "early" } });
  await expect.poll(() => job.status().checkpoints?.length).toBe(1);
  await goOn();
  expect((await expectSound(job.out)).notes.join()).toContain("has no checksums yet");
  await run.signalGroup("SIGKILL");
  await expectAllSound();

  job.change({ restore: { checkpoint: "early" }, replicas: 1 });
  run = job.start();
  await expect.poll(() => job.status().control).toMatchObject({ action: "Run", shards: 1, restore: {} });
  job.change({ state: "Paused" });
  await expect.poll(() => job.status().phase).toBe("Paused");
  await expect.poll(() => existsSync(join(job.out, "shard-1/checksums/final.sha256"))).toBe(true);
  expect(readdirSync(join(job.out, "shard-0/set-aside"))).toHaveLength(1);
  await expectAllSound();

  web.delayMs = 0;
  last.open();
  job.change({ state: "Running" });
  expect((await run.ended).code).toBe(0);
  const ended = await expectAllSound();
  expect(ended.notes).toEqual([]);
  expect(ended.counts.logLines).toBe(web.expected.length);
  await commands().text("patch", job.out, web.url("h0.test/p9999"));
  expect((await expectAllSound()).counts.logLines).toBeGreaterThan(web.expected.length);

  const retired = find(job.out, /^shard-1\/logs\/progress-statistics\.log$/);
  expect(await withChanged(job.out, retired, flip(0))).toMatchObject([{ file: retired }]);
  cpSync(join(copy, "status.json"), join(copy, "INCOMPLETE.txt"));
  expect((await verifyFolder(copy)).damage).toMatchObject([{ file: "INCOMPLETE.txt" }]);
});
