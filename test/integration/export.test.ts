import { randomBytes } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { exportJobs } from "../../cli/export/export-jobs.ts";
import { withFolderJob } from "../../cli/job/open-job.ts";
import { verifyJob } from "../../cli/verify/verify-job.ts";
import { payloadOf, readArc, readCrawl, readTree, sha1Label } from "../support/crawl-output.ts";
import { readBag, readWacz, readZip } from "../support/exports.ts";
import { crawl, localJob } from "../support/local-crawl.ts";
import { ROOT, succeed, trawl } from "../support/processes.ts";
import { scratch } from "../support/scratch.ts";
import { gate, html, linksTo, raw, redirect, startWeb } from "../support/test-web.ts";

const pathOf = (url) => new URL(url).pathname;

/** Exports in this process, which is quicker than the command. */
function exported(format, folders, options = {}, jobs = []) {
  const [folder, ...others] = folders;
  if (folder) return withFolderJob(folder, (job) => exported(format, others, options, [...jobs, job]));
  return exportJobs(jobs, { format, target: join(scratch(), "export"), ...options });
}

function copyOf(folder) {
  const copy = join(scratch(), "copy");
  cpSync(folder, copy, { recursive: true });
  return copy;
}

test("an ARC crawl becomes a WACZ with every reply as it was and with its pages' titles, unless it is damaged", async () => {
  const large = randomBytes(5 << 20);
  const pages = {
    "/home": html("<title>Home &amp; garden</title>"),
    "/coded": {
      headers: { "content-type": "text/html", "content-encoding": "gzip" },
      body: gzipSync("<title>Café</title>"),
    },
    "/untitled": html("<p>no title"),
    "/large": { body: large },
    "/short": raw("HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nless"),
    "/old": raw("no head"),
    "/gone": { status: 404, ...html("<title>Not found</title>") },
    "/seed.txt": { headers: { "content-type": "text/plain" }, body: "<title>text</title>" },
  };
  const web = await startWeb({ "b.test/": linksTo(...Object.keys(pages)), "a.test/": redirect("/home"), ...pages });
  const settings = { retry: { max: 0 }, identity: { operator: "Ana <Núñez>" } };
  const result = await crawl(web, ["a.test/", "a.test/seed.txt", "b.test/"], settings, { replicas: 2 });
  const cwd = scratch();
  expect(await trawl(["export", "--wacz", result.out], { cwd }).ended).toEqual({
    code: 0,
    stdout: expect.stringMatching(/^Wrote out.wacz: (\d) WARC files?, 5.0Mi, 6 pages; \1 converted from ARC\n$/),
    stderr: "",
  });
  expect(readdirSync(cwd)).toEqual(["out.wacz"]);

  const wacz = readWacz(join(cwd, "out.wacz"));
  const blocks = (records) => records.map(({ url, date, content }) => `${url} ${date} ${sha1Label(content)}`).sort();
  expect(blocks(wacz.captures)).toEqual(blocks(result.records));
  expect(wacz.index.map(({ url }) => url).sort()).toEqual(result.urls.filter((url) => !url.startsWith("dns:")));
  const record = (path) => wacz.captures.find(({ url }) => url === web.url(`b.test${path}`));
  expect(record("/large").fields["Payload-Digest"]).toBe(sha1Label(payloadOf(record("/large"))));
  expect([record("/short").fields.Truncated, record("/home").fields.Truncated]).toEqual(["unspecified", undefined]);
  expect(record("/old").kind).toBe("resource");
  expect(await succeed("gzip", ["-dc", wacz.warcs[0]])).toContain("operator: Ana <Núñez>\r\n");
  expect(wacz.pages.map(({ url, title, seed }) => [url, title, seed])).toEqual([
    [web.url("a.test/home"), "Home & garden", true],
    [web.url("a.test/seed.txt"), web.url("a.test/seed.txt"), true],
    [web.url("b.test/"), web.url("b.test/"), true],
    [web.url("b.test/coded"), "Café", undefined],
    [web.url("b.test/home"), "Home & garden", undefined],
    [web.url("b.test/untitled"), web.url("b.test/untitled"), undefined],
  ]);

  const arc = result.arcs.find((file) => readArc(file).some(({ url }) => url.endsWith("/large")));
  const { offset } = readArc(arc).find(({ url }) => url.endsWith("/large"));
  const name = relative(result.out, arc);
  const damaged = copyOf(result.out);
  const bytes = readFileSync(arc);
  bytes[offset + 4000] ^= 1;
  writeFileSync(join(damaged, name), bytes);
  const earlier = readFileSync(join(cwd, "out.wacz"));
  const refusal = await trawl(["export", "--wacz", damaged, "-o", "out.wacz"], { cwd }).ended;
  expect(refusal).toMatchObject({ code: 2, stderr: expect.stringContaining(`${name}, offset ${offset}: `) });
  await expect(exported("bagit", [damaged], { target: join(cwd, "bag") })).rejects.toThrow(`${name}, offset ${offset}`);
  rmSync(join(damaged, name));
  await expect(exported("wacz", [damaged], { target: join(cwd, "new") })).rejects.toThrow(`${name}: is missing`);

  // A WACZ has no use for the crawl's indexes, and a bag has.
  const unindexed = copyOf(result.out);
  for (const index of result.indexes) rmSync(join(unindexed, relative(result.out, index)));
  const { target, warnings } = await exported("wacz", [unindexed]);
  expect([readWacz(target).urls, warnings]).toEqual([result.urls, [expect.stringContaining(".cdxj: is missing")]]);
  await expect(exported("bagit", [unindexed])).rejects.toThrow(".cdxj: is missing");

  for (const [format, name] of [
    ["wacz", "new"],
    ["bagit", "bag"],
    ["bagit", "bag.zip"],
  ]) {
    const stopping = new AbortController();
    const onProgress = (text, share) => text.startsWith("Packing") && share > 0.6 && stopping.abort();
    const options = { target: join(cwd, name), signal: stopping.signal, onProgress };
    await expect(exported(format, [result.out], options)).rejects.toMatchObject({ name: "AbortError" });
  }
  expect(readdirSync(cwd)).toEqual(["out.wacz"]);
  expect(readFileSync(join(cwd, "out.wacz")).equals(earlier)).toBe(true);

  // As it comes from a bucket.
  const bare = join(cwd, "bare");
  for (const shard of ["shard-0", "shard-1"]) cpSync(join(result.out, shard), join(bare, shard), { recursive: true });
  expect(await trawl(["export", "--wacz", "bare"], { cwd }).ended).toMatchObject({ code: 0, stderr: "" });
  expect(readWacz(join(cwd, "bare.wacz")).urls).toEqual(result.urls);
});

test("a download in both formats is packed once, and one in a single format is not lost", async () => {
  const held = [gate(linksTo("/both", "/next")), gate(linksTo("/warc"))];
  const web = await startWeb({ "/": linksTo("/arc", "/first"), "/first": held[0].page, "/next": held[1].page });
  const output = (...formats) => ({ output: { formats, index: false, compress: false } });
  const job = localJob(web, ["a.test/"], output("ARC"));
  const run = job.start();
  for (const [step, formats] of [["ARC", "WARC"], ["WARC"]].entries()) {
    await expect.poll(() => held[step].asked).toBe(true);
    const { revision } = job.status().control;
    job.edit(output(...formats));
    await expect.poll(() => readdirSync(join(job.out, "shard-0/config")).join().match(/plan-/g)).toHaveLength(step + 2);
    await expect.poll(() => job.status().control.revision).not.toBe(revision);
    held[step].open();
  }
  expect((await run.ended).code).toBe(0);
  const urlsIn = (folder) =>
    readdirSync(join(job.out, "shard-0", folder))
      .flatMap((name) => readArc(join(job.out, "shard-0", folder, name)))
      .map(({ url }) => url);
  const formatsOf = (path) => ["arcs", "warcs"].filter((folder) => urlsIn(folder).includes(web.url(`a.test${path}`)));
  expect(["/arc", "/both", "/warc"].map(formatsOf)).toEqual([["arcs"], ["arcs", "warcs"], ["warcs"]]);

  const { target, warnings } = await exported("wacz", [job.out]);
  expect(readWacz(target).urls).toEqual([...new Set([...urlsIn("arcs"), ...urlsIn("warcs")])].sort());
  expect(warnings).toEqual([]);
});

test("revisits without originals are told with the crawl that has them, however far back that is", async () => {
  const pages = { "/": linksTo("/old", "/new"), "/old": html("<title>Old</title>") };
  const web = await startWeb(pages);
  const crawls = scratch();
  const run = async (name, settings, dedupAgainst) => {
    const job = localJob(web, ["a.test/"], settings, { dedupAgainst });
    expect((await trawl(["run", job.file, "--out", join(crawls, name)]).ended).code).toBe(0);
    return join(crawls, name);
  };
  const one = await run("one", {});
  pages["/new"] = html("<title>New</title>");
  const two = await run("two", {}, "one");
  const three = await run("three", {}, "two");
  const both = await run("both", { output: { formats: ["ARC", "WARC"] } }, "three");
  const titles = ({ target }) => readWacz(target).pages.flatMap(({ url, title }) => (title === url ? [] : title));

  const alone = await trawl(["export", "--wacz", "three"], { cwd: crawls }).ended;
  expect(alone).toMatchObject({ code: 0, stderr: expect.stringMatching(/^warning: three has 3 revisits whose/) });
  expect(alone.stderr).toMatch(/Add (one and two|two and one) to the export\n$/);
  for (const format of ["wacz", "bagit"]) {
    const { warnings } = await exported(format, [two, three]);
    expect(warnings).toEqual(
      [two, three].map((name) => expect.stringMatching(`^${name} has 2 revisits.*Add ${one} to`)),
    );
  }
  expect((await exported("wacz", [copyOf(two)])).warnings).toEqual([expect.stringContaining("Add the crawl one ")]);
  const whole = await exported("wacz", [three, one, two, one]);
  expect([whole.warnings, whole.files, titles(whole)]).toEqual([[], 3, ["New", "Old"]]);

  // The ARC has the bodies that the WARC's revisits lack, and adds nothing where their originals are at hand.
  const own = await exported("wacz", [both]);
  expect([own.warnings, titles(own)]).toEqual([[], ["New", "Old"]]);
  expect(readWacz(own.target).index.filter(({ url }) => pathOf(url) === "/old")).toMatchObject([{ mime: "text/html" }]);
  expect(await exported("wacz", [one, two, both])).toMatchObject({ files: 3, converted: 1, warnings: [] });

  const { target } = await exported("bagit", [one, two]);
  expect(readdirSync(join(target, "data"))).toEqual(["test", "test-2"]);
});

test("a bag has all that a crawl has made for its users, and replaces nothing", async () => {
  const web = await startWeb({ "/": linksTo("/a%0Ab%25"), "/a%0Ab%25": html("odd") });
  const shelf = scratch();
  const settings = {
    identity: { organization: "City\nLibrary" },
    output: { formats: ["ARC", "Mirror"], paths: [shelf] },
  };
  const { out, arcs } = await crawl(web, ["a.test/"], settings, { description: "word ".repeat(40) });
  const cwd = scratch();
  expect((await trawl(["export", "--bagit", out], { cwd }).ended).stdout).toMatch(/^Wrote out-bag: a bag of \d+ files/);
  const { files, payload, info } = readBag(join(cwd, "out-bag"));
  const made = Object.entries(readTree(out)).filter(([path]) =>
    /^(shard-0\/)?(index|logs|reports|config)\//.test(path),
  );
  for (const [path, bytes] of made.filter(([path]) => path !== "reports/crawl-manifest.txt"))
    expect(files[`data/test/${path}`], path).toEqual(bytes);
  expect(files[`data/test/shard-0/arcs/${basename(arcs[0])}`]).toEqual(readFileSync(arcs[0]));
  expect(payload.filter((path) => /state|checkpoints|spool|\/\./.test(path))).toEqual([]);
  expect(Object.keys(JSON.parse(files["data/test/job.json"]))).toEqual(["name", "spec"]);
  const { path, original } = JSON.parse(files["renamed-files.jsonl"]);
  expect([basename(path), basename(original), files[path].toString()]).toEqual(["a^0Ab^25", "a%0Ab%25", "odd"]);
  expect(info).toMatch(/^Source-Organization: City Library\nContact-Email: crawl@example.org\n/);
  expect(info.split("\n").filter((line) => line.length > 79)).toEqual([]);

  const zip = (await exported("bagit", [out], { target: join(cwd, "my bag.zip") })).target;
  const zipped = Object.entries(readZip(zip)).map(([path, bytes]) => [relative("my bag", path), bytes]);
  expect(readBag(Object.fromEntries(zipped)).payload.sort()).toEqual(payload.sort());

  const before = readTree(cwd);
  for (const target of [join(cwd, "out-bag"), zip, cwd])
    await expect(exported("bagit", [out], { target })).rejects.toThrow("is there already");
  await expect(exported("wacz", [out], { target: join(cwd, "out-bag") })).rejects.toThrow("is not a file");
  await expect(exported("bagit", [out], { target: join(cwd, "no/bag") })).rejects.toThrow("cannot write to");
  expect(readTree(cwd)).toEqual(before);
  mkdirSync(join(cwd, "empty"));
  readBag((await exported("bagit", [out], { target: join(cwd, "empty") })).target);
});

test("a paused crawl of the first release is exported with its open files, and its bag reads as a crawl", async () => {
  const cwd = scratch();
  await succeed("tar", ["-xzf", `${ROOT}test/fixtures/format-1/paused-crawl.tar.gz`], { cwd });
  const out = join(cwd, "out");
  const { urls, warcs } = readCrawl(out, { open: true });
  const { target, files, warnings } = await exported("wacz", [out]);
  expect([readWacz(target).urls, files]).toEqual([urls, warcs.length]);
  expect(warnings).toEqual([expect.stringContaining("has not ended")]);

  const bag = (await exported("bagit", [out])).target;
  expect(readBag(bag).payload).toContain("data/test/reports/crawl-report.txt");
  expect(await withFolderJob(join(bag, "data/test"), verifyJob)).toMatchObject({ damage: [] });
  expect(readWacz((await exported("wacz", [join(bag, "data/test")])).target).urls).toEqual(urls);
});
