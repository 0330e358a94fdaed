import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commands } from "../support/commands.ts";
import { localJob } from "../support/local-crawl.ts";
import { scratch } from "../support/scratch.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

test("the commands that read a folder say what it lacks, and read the rest", async () => {
  const web = await startWeb({ "/": linksTo("/gone", "/a%20b"), "/a%20b": html("a fine page") });
  const output = { formats: ["ARC", "Mirror"], compress: false };
  const { out } = await localJob(web, ["a.test/"], { output }).finish();
  const [cwd, url] = [scratch(), web.url("a.test/a%20b")];
  const trawl = commands([], { cwd, env: { ...process.env, KUBECONFIG: join(cwd, "none") } });
  const run = (...args) => trawl.start(args).ended;
  const copy = (change) => {
    const folder = scratch();
    cpSync(out, folder, { recursive: true });
    change((path) => join(folder, path));
    return folder;
  };

  const fromBucket = join(cwd, "download");
  mkdirSync(fromBucket);
  cpSync(join(out, "shard-0"), join(fromBucket, "shard-0"), {
    recursive: true,
    filter: (path) => !/state$/.test(path),
  });
  expect(await trawl.text("get", fromBucket, url)).toBe("a fine page");
  expect(await trawl.text("gaps", fromBucket)).toMatch(/^1 gap.*This folder has no status/s);
  expect(await trawl.text("verify", fromBucket)).toMatch(/has no status\.json.*No damage found in download/s);
  expect(await trawl.refusal("verify", "download")).toContain("For the folder, write ./download");

  const noStatus = copy((at) => writeFileSync(at("status.json"), "{"));
  expect(await run("get", noStatus, url)).toMatchObject({
    stdout: "a fine page",
    stderr: expect.stringContaining("status.json: is damaged"),
  });
  expect(await run("verify", noStatus)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("damage: status.json"),
  });

  const noLog = copy((at) => rmSync(at("shard-0/logs/crawl.log")));
  expect(await trawl.text("gaps", noLog)).toContain("There may be more gaps, since crawl.log has 0 lines");
  const badLog = copy((at) => writeFileSync(at("shard-0/logs/embeds.gz"), "no gzip\n"));
  expect(await trawl.refusal("gaps", badLog)).toContain("logs/embeds.gz");
  const noShard = copy((at) => rmSync(at("shard-0"), { recursive: true }));
  expect((await run("captures", noShard)).stderr).toContain("shard-0: is missing");

  const [arc] = readdirSync(join(out, "shard-0/arcs")).map((name) => `shard-0/arcs/${name}`);
  const changed = copy((at) =>
    writeFileSync(at(arc), readFileSync(at(arc), "latin1").replace("fine", "fire"), "latin1"),
  );
  expect(await trawl.refusal("get", changed, url)).toMatch(/\.arc of shard 0 is damaged at offset \d+: .*digest/);

  const mirrored = await startWeb({ "/": linksTo("/a:b"), "/a:b": html("") });
  const second = await localJob(mirrored, ["a.test/"], { output }).finish();
  await trawl.text("export", "--bagit", second.out, "-o", "bag");
  expect(await trawl.refusal("verify", "./bag")).toContain("the folders in its data/");
  expect(await trawl.text("verify", "bag/data/test")).toMatch(/the names that a bag gives them.*No damage/s);
});
