import { appendFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { commands } from "../support/commands.ts";
import { readBag, readWacz } from "../support/exports.ts";
import { localJob } from "../support/local-crawl.ts";
import { start, succeed } from "../support/processes.ts";
import { startWabac, tool } from "../support/replay.ts";
import { S3_SECRET, startS3 } from "../support/s3-server.ts";
import { scratch } from "../support/scratch.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

const trawl = commands();
const whole = (body, type = "text/html") => ({
  headers: { "content-type": type, "content-length": body.length },
  body,
});
/** Archives tell captures apart by their second. */
const nextSecond = () => sleep(1000 - (Date.now() % 1000));

test("a patched ARC crawl and the crawls after it replay from a WACZ as each found the site", async () => {
  const pages = {
    "/": whole("<title>Home</title><a href=/mended>x</a><a href=/changing>x</a><img src=/image.png>"),
    "/changing": whole("first"),
  };
  const web = await startWeb(pages);
  const urlOf = (path) => web.url(`a.test${path}`);
  const first = localJob(web, ["a.test/"]);
  await first.finish();
  Object.assign(pages, { "/mended": whole("<title>Mended</title>"), "/image.png": whole("image", "image/png") });
  await nextSecond();
  await trawl.text("patch", first.out, urlOf("/mended"), urlOf("/image.png"));
  const crawls = [first];
  for (const body of ["second", "third", "second"]) {
    pages["/changing"] = whole(body);
    await nextSecond();
    const job = localJob(web, ["a.test/"], {}, { dedupAgainst: "earlier" });
    crawls.push(await job.finish(job.start("--source", crawls.at(-1).out)));
  }
  expect(["/mended", "/changing"].map((path) => crawls[3].record(urlOf(path)).kind)).toEqual(["revisit", "revisit"]);

  const file = join(scratch(), "site.wacz");
  const { code, stderr } = await trawl.start(["export", "--wacz", ...crawls.map(({ out }) => out), "-o", file]).ended;
  expect([code, stderr]).toEqual([0, ""]);
  const { pages: listed, captures, warcs } = readWacz(file);
  const converted = warcs.slice(0, 2);
  expect(listed.map(({ title }) => title).sort()).toEqual(["Home", "Mended", urlOf("/changing")]);
  expect(await succeed(tool("wacz"), ["validate", "-f", file])).toContain("Validation succeeded");
  await succeed("java", ["-jar", `${process.env.E2E_TOOLS}/jwarc.jar`, "validate", ...converted]);
  const read = await succeed(tool("warcio"), ["index", "-f", "warc-type,warc-target-uri,http:status", ...converted]);
  expect(
    read
      .split("\n")
      .filter((line) => line.includes("/mended"))
      .map((line) => JSON.parse(line)["http:status"]),
  ).toEqual(["404", "200"]);

  const replay = await startWabac(file);
  const begun = captures.find(({ url }) => url === urlOf("/")).date;
  const asBegun = [];
  for (const path of ["/mended", "/image.png", "/changing"]) asBegun.push(await replay(urlOf(path), begun));
  expect(asBegun).toEqual(["<title>Mended</title>", "image", "first"]);
  expect([await replay(urlOf("/mended")), await replay(urlOf("/changing"))]).toEqual([
    "<title>Mended</title>",
    "second",
  ]);
});

test("the Library of Congress's bagit accepts a bag of two shards whose files are in a bucket, whatever their names", async () => {
  const odd = [
    "/a%20b",
    "/line%0Abreak",
    "/100%25",
    "/%250A",
    "/caf%C3%A9",
    "/cafe%CC%81",
    "/end%20",
    "/x%E2%80%A8y",
    "/~$HOME*",
  ];
  const pages = { ...Object.fromEntries(odd.map((path) => [path, html(path)])), "/empty": html("") };
  const [store, web] = [await startS3(), await startWeb({ "/": linksTo(...Object.keys(pages)), ...pages })];
  const output = { formats: ["ARC", "Mirror"], upload: { ...store.upload, deleteLocal: true } };
  const job = localJob(web, ["a.test/", "b.test/"], { output }, { replicas: 2, description: "Núñez: ".repeat(30) });
  job.write("secret.yaml", [S3_SECRET]);
  expect((await job.start().ended).code).toBe(0);
  expect(readdirSync(join(job.out, "shard-0/arcs"))).toEqual([]);

  const dir = scratch();
  const exportAs = (format, name) =>
    trawl.text("export", format, job.out, "-o", join(dir, name), "--secrets", join(job.dir, "secret.yaml"));
  const validate = (bag) => start(tool("bagit", "bagit.py"), ["--validate", join(dir, bag)]).ended;
  await exportAs("--bagit", "bag");
  expect(await validate("bag")).toMatchObject({ code: 0, stderr: expect.stringMatching(/bag is valid\n$/) });
  const { files, payload } = readBag(join(dir, "bag"));
  const mirrored = payload.filter((path) => /\/mirror\/b\.test.*(?<!index\.html)$/.test(path));
  expect(mirrored.map((path) => files[path].toString()).sort()).toEqual(["", ...odd].sort());
  expect(Object.keys(files).filter((path) => files[path].includes(S3_SECRET.stringData.AWS_SECRET_ACCESS_KEY))).toEqual(
    [],
  );
  appendFileSync(join(dir, "bag/bag-info.txt"), "Contact-Name: another\n");
  expect((await validate("bag")).code).toBe(1);

  await exportAs("--bagit", "zipped.zip");
  await succeed(tool("bagit", "python"), ["-m", "zipfile", "-e", join(dir, "zipped.zip"), dir]);
  expect((await validate("zipped")).code).toBe(0);
  await exportAs("--wacz", "site.wacz");
  expect(readWacz(join(dir, "site.wacz")).pages).toHaveLength(2 * (odd.length + 2));
  expect(await trawl.refusal("export", "--bagit", job.out, "-o", join(dir, "keyless"))).toContain("--secrets FILE");
  expect(readdirSync(dir).sort()).toEqual(["bag", "site.wacz", "zipped", "zipped.zip"]);
});
