import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "../../crawler-pod/storage/store.ts";
import { commands } from "../support/commands.ts";
import { readLog, readTree } from "../support/crawl-output.ts";
import { localJob } from "../support/local-crawl.ts";
import { raw, startWeb } from "../support/test-web.ts";
import { expectSound } from "../support/verify.ts";

const cli = commands();
const SETTINGS = { output: { formats: ["Mirror"] }, extract: { favicon: false }, retry: { max: 0 } };

/** Each file's text, and for one that has older versions all of them, the oldest first. */
function versionsIn(job, web) {
  const tree = readTree(join(job.out, "shard-0/mirror"));
  const site = `a.test+${web.port}/`;
  const paths = Object.keys(tree).sort();
  const older = (path) => paths.filter((one) => one.startsWith(`@older/${path}/`)).map((one) => String(tree[one]));
  const files = paths.filter((path) => path.startsWith(site));
  expect(files.length + files.flatMap(older).length).toBe(paths.length);
  return Object.fromEntries(
    files.map((path) => [path.slice(site.length), [...older(path), String(tree[path])].join()]),
  );
}

test("a URL's file is its newest whole version, through a restore and in a mirror of release 0.1.0", async () => {
  let version = 1;
  const cut = raw("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\ncut");
  const pages = {
    "/": () => ({ body: `root ${version}` }),
    "/index.html": () => ({ body: `index ${version}` }),
    "/same": { body: "same" },
    "/gone": () => (version === 1 ? { body: "here" } : { status: 404, body: "gone" }),
    "/breaks": () => (version === 1 ? { body: "whole" } : cut),
    "/mends": () => (version === 1 ? cut : { body: "whole" }),
    "/large": () => ({ body: `${version}`.repeat(3 << 20) }),
  };
  const web = await startWeb(pages);
  const seeds = Object.keys(pages).map((path) => `a.test${path}`);
  const job = localJob(web, seeds, { ...SETTINGS, revisit: { enabled: true } });
  const fetched = (rounds) => expect.poll(() => readLog(job.out, "crawl.log").length).toBe(2 + rounds * seeds.length);
  const versions = () => {
    const { large, ...rest } = versionsIn(job, web);
    return { ...rest, large: large.replace(/(\d)\1{1023}/g, "$1").replace(/(\d)\1{3071}/g, "$1") };
  };
  const again = async () => {
    version++;
    job.write("again.txt", seeds.map(web.url).join("\n"));
    await cli.text("frontier", "add", job.out, join(job.dir, "again.txt"), "--again");
  };
  let run = job.start();
  await fetched(1);
  await again();
  const second = {
    "index.html": "root 1,root 2",
    "index~2.html": "index 1,index 2",
    same: "same",
    gone: "here",
    breaks: "cut,whole",
    mends: "cut,whole",
    large: "1,2",
  };
  await fetched(2);
  job.change({ checkpoint: { request: "second" } });
  await expect.poll(() => job.status().checkpoints?.length).toBe(1);
  expect(versions()).toEqual(second);
  await again();
  await fetched(3);
  await expect.poll(() => versions().large).toBe("1,2,3");

  job.change({ restore: { checkpoint: "second" } });
  await expect.poll(() => [job.status().control.generation, job.status().phase]).toEqual([2, "Running"]);
  expect(versions()).toEqual(second);
  expect(String(readTree(join(job.out, "shard-0/set-aside/2/mirror"))[`a.test+${web.port}/index.html`])).toBe("root 3");

  // That release stored of a file only that it is one.
  await run.signalGroup("SIGKILL");
  expect((await expectSound(job.out)).notes.join()).not.toContain("mirror");
  rmSync(join(job.out, "shard-0/mirror/@older"), { recursive: true });
  const store = new Store(join(job.out, "shard-0/state"));
  for (const [key, holder] of store.scan("~mirror:")) if (!holder.folder) store.put(`~mirror:${key}`, "file");
  await store.seal()();
  store.close();
  run = job.start();
  await expect.poll(() => run.output.stderr).toContain("Running");
  await again();
  await fetched(3);
  await expect.poll(() => versions().large).toBe("2,4");
  expect(versions()).toMatchObject({ "index.html": "root 2,root 4", "index~2.html": "index 2,index 4" });
});

test("after kills, the mirror has every version that is logged, and the newest under the URL's name", async () => {
  const web = await startWeb({ "/news.txt": ({ nth }) => ({ body: String(nth).padStart(4, "0") }) });
  const revisit = { enabled: true, initialWait: "1ms", minWait: "1ms", maxWait: "1ms" };
  const job = localJob(web, ["a.test/news.txt"], { ...SETTINGS, revisit });
  const logged = () => readLog(job.out, "crawl.log").filter((line) => line.split(/ +/)[3].endsWith("news.txt"));
  for (const count of [2, 4]) {
    const run = job.start();
    await expect.poll(() => logged().length, { interval: 1 }).toBeGreaterThanOrEqual(count);
    await run.signalGroup("SIGKILL");
  }
  job.edit(SETTINGS);
  await job.finish(job.start(), { mirrorOnly: true });
  const versions = versionsIn(job, web)["news.txt"].split(",");
  expect(versions).toEqual([...new Set(versions)].sort());
  expect(versions).toHaveLength(logged().length);
  expect(readdirSync(join(job.out, "shard-0/incoming"))).toEqual([]);
});
