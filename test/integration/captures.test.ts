import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import {
  appendFileSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { JobArchive } from "../../cli/archive/job-archive.ts";
import { listCaptures, listPages } from "../../cli/archive/list-captures.ts";
import { FolderJob } from "../../cli/job/folder-job.ts";
import { startReplay } from "../../cli/replay/start-replay.ts";
import { ApiError } from "../../kube/api-client.ts";
import { commands } from "../support/commands.ts";
import { localJob } from "../support/local-crawl.ts";
import { ROOT, start, trawl } from "../support/processes.ts";
import { throughProxy } from "../support/replay.ts";
import { scratch } from "../support/scratch.ts";
import { gate, html, linksTo, raw, redirect, startWeb } from "../support/test-web.ts";

const cli = commands();

function jobIn(folder) {
  const job = new FolderJob(folder, { giveUpAfterMs: 30_000 });
  onTestFinished(() => job.close());
  return job;
}

async function archiveOf(job, options = {}) {
  const notices = [];
  const archive = await JobArchive.open(job, { onNotice: (notice) => notices.push(notice), ...options });
  onTestFinished(() => archive.close());
  const content = async (url) => archive.content((await archive.find(url)).capture);
  const all = async () => (await listCaptures(archive, { limit: Infinity })).captures;
  return { archive, notices, content, all, body: async (url) => text((await content(url)).body) };
}

const MOVIE = randomBytes(300_000);
const SITE = {
  "/docs": redirect("/docs/"),
  "/docs/": html("the docs"),
  "/Docs/": html("other docs"),
  "/loop": redirect("/loop"),
  "/packed": { headers: { "content-type": "text/plain", "content-encoding": "gzip" }, body: gzipSync("0123456789") },
  "/movie": { headers: { "content-type": "video/mp4", "content-length": MOVIE.length }, body: MOVIE },
  "/error": { status: 403, body: "keep out" },
  "/cut": raw("HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\nthe start"),
  "/escapes": raw("HTTP/1.1 200 OK\r\n\r\nred\x1b[31m\r\nline"),
  "/old": raw("no head at all"),
  "/sloppy": raw(
    "HTTP/1.0 200\nContent-Type: text/plain\nBad Name: x\nX-Odd: a\0b\xe9\nConnection: x-hop\nX-Hop: 1\nTrailer: x\n" +
      'Alt-Svc: h3=":443"\nStrict-Transport-Security: max-age=9\nSet-Cookie: a=1\nSet-Cookie: b=2\n\nsloppy',
  ),
  "/asks": { status: 407, headers: { "proxy-authenticate": "Basic" } },
};

test("a crawl's captures are listed, printed and replayed", async () => {
  const home = linksTo(...Object.keys(SITE));
  const web = await startWeb({ ...SITE, "a.test/": home, "d.test/": html("d") });
  const settings = { output: { formats: ["ARC", "WARC"], maxFileSize: "8Ki" }, retry: { max: 1 } };
  const { out } = await localJob(web, ["a.test/", "d.test/"], settings, { replicas: 2 }).finish();
  const url = (path) => web.url(`a.test${path}`);
  const job = jobIn(out);
  const { archive, all, notices } = await archiveOf(job);

  // Each download once, though there are two records of it.
  const captures = await all();
  const asked = new Set(web.requests.map(({ name }) => web.url(name)));
  expect(captures.map((one) => one.url).toSorted()).toEqual([...asked].sort());
  expect(new Set(captures.map(({ shard }) => shard)).size).toBe(2);
  expect(notices).toEqual([]);
  const paged = [];
  for (let page = { next: "" }; page.next !== undefined; paged.push(...page.captures))
    page = await listCaptures(archive, { limit: 3, from: page.next });
  expect(paged).toEqual(captures);
  const pages = await listPages(archive, { search: "DOCS", limit: 10 });
  expect(pages.captures.map((one) => one.url).sort()).toEqual([url("/Docs/"), url("/docs/")]);

  const get = (...args) => trawl(["get", out, ...args]).ended;
  const onTerminal = `${process.execPath} ${ROOT}cli/trawl.ts get ${out} ${url("/escapes")}`;
  const [table, packed, record, error, moved, cut, absent, terminal] = await Promise.all([
    cli.lines("captures", out, url("/docs/")),
    get(url("/packed")),
    get(url("/old"), "--raw"),
    get(url("/error")),
    get(url("/docs")),
    get(url("/cut")),
    get(url("/absent")),
    start("script", ["-qec", onTerminal, "/dev/null"]).ended,
  ]);
  expect(table.map((row) => row.split(/ +/).at(-1))).toEqual(["URL", url("/docs/")]);
  expect(packed).toEqual({ code: 0, stdout: "0123456789", stderr: "" });
  expect(record.stdout).toMatch(/^WARC\/1\.\d\r\nWARC-Type: resource\r\n.*\r\n\r\nno head at all\r\n\r\n$/s);
  expect(error).toMatchObject({ code: 0, stdout: "keep out", stderr: expect.stringContaining("status 403") });
  expect(moved.stderr).toContain(`a redirect (302) to ${url("/docs/")}`);
  expect(cut).toMatchObject({ stdout: "the start", stderr: expect.stringContaining("was cut") });
  expect(absent).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining("is not archived") });
  expect(terminal.stdout).toBe("red\\u{1b}[31m\r\nline\r\n");

  const requestsOfCrawl = web.requests.length;
  const replay = await startReplay(job, { browser: false });
  onTestFinished(() => replay.close());
  const ask = (target, options) => throughProxy(replay.proxy.port, target, options);
  const secure = (path) => url(path).replace("http", "https");
  expect((await ask(replay.url)).text).toContain(`href="${web.url("d.test/")}"`);
  expect(await ask(url("/Docs/"))).toMatchObject({ status: 200, text: "other docs" });
  expect(await ask(url("/docs"))).toMatchObject({ status: 302, headers: { location: "/docs/" } });
  expect(await ask(secure("/docs/"))).toMatchObject({ status: 200, text: "the docs" });
  expect(await ask(url("/old"))).toMatchObject({ status: 200, text: "no head at all" });
  const sloppy = await ask(url("/sloppy"));
  expect(sloppy).toMatchObject({ text: "sloppy", headers: { "x-odd": "a b\xe9", "set-cookie": ["a=1", "b=2"] } });
  expect(Object.keys(sloppy.headers).join()).not.toMatch(/x-hop|trailer|alt-svc|strict|bad/);

  const part = (path, range) => ask(url(path), { headers: { range } });
  expect((await part("/movie", "bytes=100000-200000")).body.equals(MOVIE.subarray(100_000, 200_001))).toBe(true);
  expect(await part("/packed", "bytes=-3")).toMatchObject({
    status: 206,
    text: "789",
    headers: { "content-range": "bytes 7-9/10" },
  });
  expect((await part("/movie", "bytes=300000-")).status).toBe(416);
  const head = await ask(url("/movie"), { method: "HEAD" });
  expect(head).toMatchObject({ text: "", headers: { "content-length": "300000" } });
  expect(replay.missing).toEqual([]);

  expect((await ask(url("/absent?<b>"))).text).toMatch(/Not in the archive.*absent\?%3Cb%3E/);
  expect((await ask(url("/absent?<b>"))).status).toBe(404);
  expect((await ask(url("/docs/"), { method: "POST" })).status).toBe(405);
  expect((await ask(url("/loop"))).status).toBe(404);
  expect((await ask(url("/asks"))).status).toBe(502);
  expect((await ask(url("/cut"))).text).toBe("the start");
  expect((await ask(url("/PACKED"))).text).toBe("0123456789");
  await expect
    .poll(() => replay.missing.map(({ cause }) => cause))
    .toEqual(["notArchived", "method", "redirectLoop", "errorStatus", "cut", "substituted"]);
  expect((await fetch(`http://127.0.0.1:${replay.proxy.port}/docs/`)).status).toBe(400);
  expect(web.requests.length).toBe(requestsOfCrawl);

  // Without indexes, and with a pod that cannot search them, the answers are the same.
  const bare = join(scratch(), "bare");
  cpSync(out, bare, { recursive: true, filter: (path) => !/\/(index|state)$/.test(path) });
  const unindexed = await archiveOf(jobIn(bare));
  expect(await unindexed.all()).toEqual(captures);
  expect(unindexed.notices[0]).toMatch(/^Reading IAH-.*, which has no index$/);
  const ofOldPods = jobIn(out);
  const request = ofOldPods.request.bind(ofOldPods);
  ofOldPods.request = (shard, route, ...rest) =>
    /^(captures|range)/.test(route)
      ? Promise.reject(new ApiError(404, "there is no such route"))
      : request(shard, route, ...rest);
  const old = await archiveOf(ofOldPods);
  expect(await old.all()).toEqual(captures);
  expect(await old.body(url("/packed"))).toBe("0123456789");

  const movie = captures.find((one) => one.url === url("/movie"));
  const file = join(out, `shard-${movie.shard}/warcs/${movie.filename}`);
  const bytes = readFileSync(file);
  bytes[movie.offset + 200_000] ^= 1;
  writeFileSync(file, bytes);
  await expect((await archiveOf(job)).body(movie.url)).rejects.toThrow(`is damaged at offset ${movie.offset}`);
});

test("revisits resolve within a job and along the crawls before it", async () => {
  const same = html("the same body ".repeat(100));
  const tagged = ({ headers }) =>
    headers["if-none-match"] ? { status: 304 } : { headers: { etag: '"1"', "content-type": "text/css" }, body: "a{}" };
  const web = await startWeb({ "/": linksTo("one", "two", "tagged"), "/one": same, "/two": same, "/tagged": tagged });
  const dir = scratch();
  const settings = { output: { formats: ["WARC"] }, dedup: { digest: true, conditional: true } };
  for (const [name, dedupAgainst] of [["first"], ["second", "first"], ["third", "second"]]) {
    const { out } = await localJob(web, ["a.test/"], settings, { dedupAgainst }, dir).finish();
    renameSync(out, join(dir, name));
  }
  const [two, tag] = [web.url("a.test/two"), web.url("a.test/tagged")];
  expect(await (await archiveOf(jobIn(join(dir, "first")))).body(two)).toBe(same.body);

  const third = join(dir, "third");
  const { archive, all, body, content } = await archiveOf(jobIn(third));
  expect((await all()).filter(({ status }) => status === 200).map(({ revisit }) => revisit)).toEqual(
    Array(4).fill(true),
  );
  expect(await body(two)).toBe(same.body);
  const notModified = await content(tag);
  expect([notModified.status, notModified.mediaType, await text(notModified.body)]).toEqual([200, "text/css", "a{}"]);
  const pages = await listPages(archive, { limit: 10 });
  expect(pages.captures.map(({ url }) => new URL(url).pathname)).toEqual(["/", "/one", "/two"]);

  const elsewhere = join(scratch(), "moved");
  cpSync(join(dir, "first"), elsewhere, { recursive: true });
  rmSync(join(dir, "first"), { recursive: true });
  expect(await cli.refusal("get", third, tag)).toMatch(/needs the crawl first.*--with/);
  expect(await cli.text("get", third, tag, "--with", elsewhere)).toBe("a{}");
});

test.each([true, false])("a running job's open files are searched, with output.index %s", async (index) => {
  const held = gate();
  const web = await startWeb({ "/": linksTo("held"), "/held": held.page });
  const job = localJob(web, ["a.test/"], { output: { index } });
  const run = job.start();
  await expect.poll(() => held.asked && job.status().control?.generation).toBeTruthy();
  const running = jobIn(job.out);
  await expect.poll(async () => (await archiveOf(running)).body(web.url("a.test/"))).toContain("held");
  held.open();
  await job.finish(run);
});

test("a paused crawl of the first release is read up to its last commit, and without what is set aside", async () => {
  const dir = scratch();
  execFileSync("tar", ["-xzf", `${ROOT}test/fixtures/format-1/paused-crawl.tar.gz`, "-C", dir]);
  const shard = join(dir, "out/shard-0");
  const [closed, open] = readdirSync(join(shard, "index")).sort();
  const lines = ["0", "1"].flatMap((n) => {
    const folder = join(dir, `out/shard-${n}/index`);
    return readdirSync(folder).flatMap((name) => readFileSync(join(folder, name), "utf8").trimEnd().split("\n"));
  });
  const stray = `${lines[0].replaceAll(".test", ".other")}\n`;
  appendFileSync(join(shard, "index", open), stray);
  mkdirSync(join(shard, "set-aside/1/index"), { recursive: true });
  writeFileSync(join(shard, "set-aside/1/index", closed), stray);

  const { all, body } = await archiveOf(jobIn(join(dir, "out")));
  const captures = await all();
  expect(captures.map(({ url }) => url).sort()).toEqual(lines.map((line) => /"url":"(.*?)"/.exec(line)[1]).sort());
  for (const { url, status } of captures)
    if (status === 200) expect(await body(url)).toContain(`<h1>${/\d+$/.exec(url)[0]}</h1>`);
});

test("a replay ends with its browser, and says what is wrong with one", async () => {
  const dir = scratch();
  execFileSync("tar", ["-xzf", `${ROOT}test/fixtures/format-1/paused-crawl.tar.gz`, "-C", dir]);
  writeFileSync(join(dir, "closes"), `#!/bin/sh\nprintf '%s\\n' "$@" > ${dir}/arguments\n`, { mode: 0o755 });
  writeFileSync(join(dir, "fails"), "#!/bin/sh\necho out of memory >&2; exit 3\n", { mode: 0o755 });
  const replay = (...args) =>
    trawl(["replay", "./out", ...args], { cwd: dir, env: { ...process.env, TMPDIR: dir } }).ended;
  const [closed, failed, absent] = await Promise.all([
    replay("--browser", "./closes"),
    replay("--browser", "./fails"),
    replay("h0.test:18771/none", "--browser", "./closes"),
  ]);
  expect(closed).toMatchObject({ code: 0, stderr: expect.stringContaining("Nothing was missing") });
  expect(readFileSync(join(dir, "arguments"), "utf8")).toMatch(/\nhttp:\/\/h0.test:18771\/p0\n$/);
  expect(failed).toMatchObject({ code: 1, stderr: expect.stringMatching(/ended with code 3\n.*out of memory/) });
  expect(absent).toMatchObject({ code: 2, stderr: expect.stringContaining("is not archived") });
  expect(readdirSync(dir).filter((name) => name.startsWith("trawl-replay-"))).toEqual([]);
});
