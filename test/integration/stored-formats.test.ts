import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FORMAT_VERSION, keys } from "../../crawler-pod/storage/keys.ts";
import { Store } from "../../crawler-pod/storage/store.ts";
import { commands } from "../support/commands.ts";
import { ROOT, succeed } from "../support/processes.ts";
import { expectReportsAgree } from "../support/reports.ts";
import { scratch } from "../support/scratch.ts";
import { storedCrawl } from "../support/stored-crawl.ts";

// What a release has stored is never made anew or edited: a test that fails here shows a broken promise.
const FIXTURES = `${ROOT}test/fixtures`;
const FORMATS = readdirSync(FIXTURES).sort();

async function unpacked(format, spec) {
  const dir = scratch();
  await succeed("tar", ["-xzf", join(FIXTURES, format, "paused-crawl.tar.gz")], { cwd: dir });
  return storedCrawl(spec, dir);
}

/** A fixture's DNS answers and robots.txt files expire, and are then archived again. */
function withoutRefreshes(urls) {
  return urls.filter((url, index) => !/^dns:|\/robots\.txt$/.test(url) || urls.indexOf(url) === index);
}

test("there are fixtures for every format", () => {
  expect(FORMATS).toEqual(Array.from({ length: FORMAT_VERSION }, (_, n) => `format-${n + 1}`));
});

test.each(FORMATS)("a crawl that was paused under %s goes on to its end, and fetches nothing twice", async (format) => {
  const { web, job } = await unpacked(format, {});
  const { downloaded } = job.status().progress;
  const result = await job.finish();
  expect(withoutRefreshes(result.urls)).toEqual(web.expected);
  expect(web.pages().length).toBeLessThan(web.expected.length - downloaded + 1);
  expectReportsAgree(job.out, result);
});

test.each(FORMATS)("its checkpoint can be restored, with another number of shards (%s)", async (format) => {
  const { web, job } = await unpacked(format, { restore: { checkpoint: "early" }, replicas: 1 });
  expect(withoutRefreshes((await job.finish()).urls)).toEqual(web.expected);
  expect(readdirSync(join(job.out, "shard-0/set-aside"))).toHaveLength(1);
});

test.each(FORMATS)("the manifests of %s are accepted", async (format) => {
  expect(await commands().text("validate", "--strict", join(FIXTURES, format, "manifests.yaml"))).toMatch(
    /^Valid: \d+ jobs/,
  );
});

test("a folder of a newer format is refused, and left as it is", async () => {
  const { web, job } = await unpacked(FORMATS[0], {});
  const store = new Store(join(job.out, "shard-0/state"));
  store.put(keys.identity, { ...store.get(keys.identity), format: FORMAT_VERSION + 1 });
  await store.seal()();
  store.close();
  const files = () => ["warcs", "logs"].map((folder) => readdirSync(join(job.out, "shard-0", folder)));
  const before = files();
  expect(await job.start().ended).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`shard-0: was written by a newer Trawl (format ${FORMAT_VERSION + 1})`),
  });
  expect([files(), web.requests]).toEqual([before, []]);
});
