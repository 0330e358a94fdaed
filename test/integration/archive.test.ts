import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { payloadOf, readArc, readLog, sha1Label } from "../support/crawl-output.ts";
import { crawl, localJob } from "../support/local-crawl.ts";
import { scratch } from "../support/scratch.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

test("a site is archived with its DNS record and robots.txt first, embeds before links, over one connection", async () => {
  const web = await startWeb({
    "/": html('<a href="next">next</a><img src="i.png">'),
    "/next": linksTo("/", "last#end"),
    "/last": html("the end"),
    "/i.png": { headers: { "content-type": "image/png; x=y" }, body: "png" },
  });
  const result = await crawl(web, ["a.test/"]);
  const at = (path) => web.url(`a.test${path}`);
  expect(result.log.map(({ status, url, hops, via, type }) => [status, url, hops, via, type])).toEqual([
    [1, "dns:a.test", "P", at("/"), "text/dns"],
    [404, at("/robots.txt"), "P", at("/"), "no-type"],
    [200, at("/"), "-", "-", "text/html"],
    [200, at("/i.png"), "E", at("/"), "image/png"],
    [404, at("/favicon.ico"), "I", at("/"), "no-type"],
    [200, at("/next"), "L", at("/"), "text/html"],
    [200, at("/last"), "LL", at("/next"), "text/html"],
  ]);
  expect(result.line(at("/last"))).toMatchObject({ size: 7, digest: sha1Label("the end") });
  expect(result.record("dns:a.test").content.toString()).toMatch(/^\d{14}\na\.test\.\t60\tIN\tA\t127\.0\.0\.1\n$/);
  expect(result.record(at("/")).address).toBe("127.0.0.1");
  expect(web.connections).toBe(1);
  expect(web.requests.at(-1).headers).toMatchObject({
    "user-agent": expect.stringMatching(
      /^Mozilla\/5\.0 \(compatible; trawl\/[\d.]+ \+https:\/\/example\.org\/crawl\)$/,
    ),
    from: "crawl@example.org",
    referer: at("/next"),
  });
  expect(result.stdout).toMatch(/^Succeeded.*\n +Downloaded +7 /);
});

test("HTTPS is archived as the decrypted wire, whatever the certificate", async () => {
  const dir = scratch();
  const flags = "req -x509 -newkey rsa:2048 -nodes -subj /CN=other.test -keyout key -out cert";
  execFileSync("openssl", flags.split(" "), { cwd: dir, stdio: "ignore" });
  const tls = { key: readFileSync(join(dir, "key")), cert: readFileSync(join(dir, "cert")) };
  const web = await startWeb({ "/": linksTo("b"), "/b": ({ socket }) => html(socket.servername) }, { tls });
  const result = await crawl(web, ["a.test/"]);
  expect(payloadOf(result.record(web.url("a.test/b"))).toString()).toBe("a.test");
  expect(web.connections).toBe(1);
});

test.each([true, false])("files are named and rotated, and no record is split (compress: %s)", async (compress) => {
  const names = Array.from({ length: 6 }, (_, n) => `f${n}`);
  const web = await startWeb(({ path }) =>
    path === "/" ? linksTo(...names) : { body: randomBytes(path[1] === "f" ? 30_000 : 0) },
  );
  const output = { prefix: "CITY", maxFileSize: "50k", compress };
  const { arcs } = await crawl(web, ["a.test/"], { output }, { description: "Fish & <chips>" });
  const serials = arcs.map((file) => /^CITY-\d{14}-(\d{5})-[\w.-]+\.arc(\.gz)?$/.exec(basename(file)).slice(1));
  expect(serials).toEqual(["00000", "00001", "00002", "00003"].map((serial) => [serial, compress ? ".gz" : undefined]));
  const first = readFileSync(arcs[0]);
  if (compress) expect(first.subarray(0, 20).toString("hex")).toBe("1f8b080400000000000308004c58040000000000");
  const text = (compress ? gunzipSync(first) : first).toString();
  expect(text.split(" ")[0]).toBe(`filedesc://${basename(arcs[0], ".gz")}`);
  expect(text).toContain("<dc:description>Fish &#38; &#60;chips&#62;</dc:description>");
});

test("a large body goes through the disk, while its file is .open and other hosts are committed", async () => {
  const body = Buffer.concat([
    Buffer.from('<a href="early">'),
    Buffer.from(randomBytes(10 << 20).toString("hex")),
    Buffer.from('<a href="late">'),
  ]);
  const rest = Promise.withResolvers();
  const web = await startWeb({
    "a.test/": async ({ response }) => {
      response.writeHead(200, { "content-type": "text/html" }).write(body.subarray(0, 8 << 20));
      await rest.promise;
      response.end(body.subarray(8 << 20));
    },
    "b.test/": html("small"),
  });
  const job = localJob(web, ["a.test/", "b.test/"]);
  const finished = job.finish();
  const spool = join(job.out, "shard-0/spool");
  await expect.poll(() => existsSync(spool) && readdirSync(spool).length).toBe(1);
  await expect.poll(() => readLog(job.out, "crawl.log").join()).toContain(web.url("b.test/favicon.ico"));
  expect(readdirSync(join(job.out, "shard-0/arcs"))).toEqual([expect.stringMatching(/\.arc\.gz\.open$/)]);
  rest.resolve();
  const result = await finished;
  expect(payloadOf(result.record(web.url("a.test/"))).equals(body)).toBe(true);
  expect(result.line(web.url("a.test/"))).toMatchObject({ size: body.length, digest: sha1Label(body) });
  expect(web.pages()).toEqual(expect.arrayContaining(["a.test/early", "a.test/late"]));
});

test("a huge reply gets a file of its own in each format, among the others' in the index", async () => {
  const body = Buffer.alloc(65 << 20, "huge ");
  const web = await startWeb({ "/": html('<a href="/huge">x</a><a href="/after">x</a>'), "/huge": { body } });
  const result = await crawl(web, ["a.test/"], { output: { formats: ["ARC", "WARC"] } });
  const url = web.url("a.test/huge");
  for (const files of [result.arcs, result.warcs]) {
    const own = files.map(readArc).filter((records) => records.every((record) => record.url === url));
    expect(own.map(([record]) => payloadOf(record).equals(body))).toEqual([true]);
  }
});

test("a higher compressionLevel makes a smaller archive", async () => {
  const web = await startWeb({ "/": { body: Array.from({ length: 30_000 }, (_, n) => `row ${n * n}`).join("\n") } });
  const sizeAt = async (compressionLevel) =>
    statSync((await crawl(web, ["a.test/"], { output: { compressionLevel } })).arcs[0]).size;
  expect(await sizeAt(9)).toBeLessThan(0.97 * (await sizeAt(1)));
});
