import { join } from "node:path";
import { expect, test } from "vitest";
import { scanPartitions } from "../../crawler-pod/storage/scan-partitions.ts";
import { partitionPrefix } from "../../crawler-pod/storage/keys.ts";
import { Store } from "../../crawler-pod/storage/store.ts";
import { partitionOf } from "../../crawler-pod/uri/partition.ts";
import { failedSeedLines } from "../../crds/fetched-later.ts";
import { commands } from "../support/commands.ts";
import { readLog } from "../support/crawl-output.ts";
import { localJob } from "../support/local-crawl.ts";
import { gate, html, linksTo, redirect, startWeb } from "../support/test-web.ts";

const cli = commands();
const NO_ICON = { extract: { favicon: false } };

async function add(job, urls, ...flags) {
  job.write("added.txt", urls.join("\n"));
  return cli.json("frontier", "add", job.out, join(job.dir, "added.txt"), ...flags);
}

const statusesOf = (job, url) =>
  readLog(job.out, "crawl.log")
    .map((line) => line.split(/ +/))
    .flatMap(([, status, , logged]) => (logged === url ? Number(status) : []));

/** Makes a host's queued URIs what `frontier add` stored in release 0.1.0. */
async function storeAsReleased(job, host) {
  const store = new Store(join(job.out, "shard-0/state"));
  for await (const page of scanPartitions(store, "q")) {
    for (const [key, uri] of page.filter(([one]) => one.startsWith(host)))
      store.put(`${partitionPrefix(partitionOf(host, "Host"))}q${key}`, { url: uri.url, hops: "", scoped: 0 });
  }
  expect(store.changes).toBe(1);
  await store.seal()();
  store.close();
}

test("added URIs outlast edits and a resize, with their redirects, embeds, retries and revisits", async () => {
  const web = await startWeb({
    "b.test/moved": redirect("/page"),
    "b.test/page": html("<img src=picture><a href=outside>"),
    "b.test/picture": { body: "picture" },
    "c.test/flaky": ({ nth }) => (nth === 1 ? { status: 500 } : html("")),
    "d.test/old": html(""),
    "a.test/": html(""),
  });
  const settings = { ...NO_ICON, revisit: { enabled: true, initialWait: "200ms", minWait: "200ms", maxWait: "200ms" } };
  const job = localJob(web, ["a.test/"], settings, { state: "Paused" });
  const first = job.start();
  await expect.poll(() => job.status().phase).toBe("Paused");
  expect(await add(job, ["b.test/moved", "c.test/flaky", "d.test/old"].map(web.url))).toMatchObject({ added: 3 });
  await first.signalGroup("SIGKILL");
  await storeAsReleased(job, "d.test");

  job.edit({ ...settings, retry: { max: 5 } }, { replicas: 2 });
  const second = job.start();
  const names = ["b.test/moved", "b.test/page", "b.test/picture", "c.test/flaky", "d.test/old"];
  const fewest = () => Math.min(...names.map((name) => statusesOf(job, web.url(name)).length));
  const refused = () => readLog(job.out, "crawl.log").filter((line) => line.includes(" -5000 "));
  await expect.poll(() => fewest() >= 1 || refused().length > 0).toBe(true);
  job.edit({ ...settings, retry: { max: 6 } }, { replicas: 2 });
  await expect.poll(() => readLog(job.out, "revisions.log").length).toBe(5);
  const before = fewest();
  await expect.poll(() => fewest() >= before + 2 || refused().length > 0).toBe(true);
  job.edit({ ...settings, revisit: { enabled: false } }, { replicas: 2 });
  await job.finish(second);
  expect(refused()).toEqual([]);
  expect(web.pages()).not.toContain("b.test/outside");
});

test("URIs that wait for a revisit are listed, and deleted for good, also one that is being fetched", async () => {
  const slow = gate();
  const web = await startWeb({
    "a.test/": linksTo("1", "2"),
    "b.test/": slow.page,
    "/1": html("1"),
    "/2": html("2"),
  });
  const job = localJob(web, ["a.test/", "b.test/"], { ...NO_ICON, revisit: { enabled: true } }, { replicas: 2 });
  const first = job.start();
  await expect.poll(() => slow.asked && job.status().progress?.scheduled).toBe(3);
  // Fetching it again must not give it a second series of revisits.
  await add(job, [web.url("a.test/1")], "--again");
  await expect.poll(() => statusesOf(job, web.url("a.test/1"))).toEqual([200, 200]);

  const listed = (await cli.lines("frontier", "list", job.out, "-o", "json")).map((line) => JSON.parse(line));
  const hoursLeft = ({ url, dueAt }) => [url, dueAt && Math.round((Date.parse(dueAt) - Date.now()) / 3_600_000)];
  expect(listed.map(hoursLeft).sort()).toEqual([
    ...["a.test/", "a.test/1", "a.test/2"].map((name) => [web.url(name), 24]),
    [web.url("b.test/"), undefined],
  ]);
  const { url, dueAt } = listed.find((uri) => uri.url.endsWith("/2"));
  expect(await cli.lines("frontier", "list", job.out, ".*/2")).toEqual([`${url} L ${web.url("a.test/")} due ${dueAt}`]);
  expect((await cli.json("hoppath", job.out, url)).path.at(-1)).toMatchObject({ status: 200, dueAt });

  expect(await cli.json("frontier", "delete", job.out, ".*/")).toEqual({ deleted: 1, kept: 1 });
  await first.signalGroup("SIGKILL");
  slow.open();
  const second = job.start();
  await expect.poll(() => statusesOf(job, web.url("b.test/"))).toEqual([200]);
  expect(await cli.json("frontier", "delete", job.out, ".*/\\d")).toEqual({ deleted: 2, kept: 0 });
  const { log, warnings } = await job.finish(second);
  expect(statusesOf(job, url)).toEqual([200, -6000]);
  expect(job.status().progress).toMatchObject({ scheduled: 0, queued: 0, disregarded: 3, discovered: log.length });
  expect(await cli.lines("report", "seeds", job.out)).toContain(`200 CRAWLED ${web.url("a.test/")}`);
  expect(warnings).toEqual([]);
});

test("a seed that has been archived stays so, whatever stops its revisits", async () => {
  const later = (trouble) => (request) => (request.nth === 1 ? html("") : trouble(request));
  const web = await startWeb({
    "quota.test/": html(""),
    "lost.test/": later(({ socket }) => void socket.destroy()),
    "gone.test/": later(() => ({ status: 404 })),
    "never.test/": { status: 404 },
  });
  const quotas = { perHost: { documents: 1 } };
  const settings = {
    ...NO_ICON,
    retry: { max: 0, giveUpAfter: "1ms" },
    revisit: { enabled: true, initialWait: "100ms", minWait: "100ms" },
    overrides: ["quota.test", "never.test"].map((domain) => ({ domain, settings: { quotas } })),
  };
  const seeds = ["gone.test/", "lost.test/", "never.test/", "quota.test/"];
  const job = localJob(web, seeds, settings);
  const run = job.start();
  const seconds = () => seeds.map((seed) => statusesOf(job, web.url(seed))[1]);
  await expect.poll(seconds).toEqual([404, -8, -5003, -5003]);
  const rules = [{ decision: "Reject", uriMatches: ".*quota.*" }];
  job.edit({ ...settings, revisit: { enabled: false }, scope: { rules } });
  const { warnings } = await job.finish(run);
  expect((await cli.lines("report", "seeds", job.out)).slice(1)).toEqual(
    seeds.map((seed) => `${seed === "never.test/" ? 404 : 200} CRAWLED ${web.url(seed)}`),
  );
  expect(warnings.filter((line) => line.startsWith("seed"))).toEqual([
    `seed ${web.url("never.test/")}: the server answered 404`,
  ]);
  expect(job.condition("Ready").message).toContain(". 1 seed failed: the server answered 404. ");
});

test("a seed that failed and is fetched well later is called failed no more, also on another shard", async () => {
  let mended = false;
  const until = (trouble) => (request) => (mended ? html("") : trouble(request));
  const hosts = ["a", "b", "c", "d", "e", "f"].map((name) => `${name}.test/`);
  const troubles = [() => ({ status: 404 }), () => ({ status: 501 }), ({ socket }) => void socket.destroy()];
  const web = await startWeb({
    ...Object.fromEntries(hosts.map((host, n) => [host, until(troubles[n % 3])])),
    "hold.test/": html(""),
  });
  const revisits = { domain: "hold.test", settings: { revisit: { enabled: true } } };
  const job = localJob(web, [...hosts, "hold.test/"], { ...NO_ICON, retry: { max: 0 }, overrides: [revisits] });
  const run = job.start();
  const failedSeeds = () =>
    failedSeedLines([{ seedFailures: job.status().warnings ?? [] }]).filter((line) => /^seed.*(?<!again)$/.test(line));
  await expect.poll(() => failedSeeds().length).toBe(6);
  await add(job, hosts.slice(0, 3).map(web.url), "--again");
  await expect.poll(() => hosts.slice(0, 3).map((host) => statusesOf(job, web.url(host)).length)).toEqual([2, 2, 2]);
  job.change({ replicas: 2 });
  await expect.poll(() => [job.status().control.shards, job.status().phase]).toEqual([2, "Running"]);

  mended = true;
  await add(job, hosts.slice(1).map(web.url), "--again");
  await expect.poll(() => hosts.slice(1).every((host) => statusesOf(job, web.url(host)).includes(200))).toBe(true);
  await cli.text("frontier", "delete", job.out, ".*hold.*");
  await job.finish(run);
  expect((await cli.lines("report", "seeds", job.out)).slice(1, 7)).toEqual(
    hosts.map((host, n) => `${n === 0 ? 404 : 200} CRAWLED ${web.url(host)}`),
  );
  expect(job.condition("Ready").message).toBe("Nothing is left to crawl. 1 seed failed: the server answered 404");
  expect(failedSeeds()).toEqual([`seed ${web.url("a.test/")}: the server answered 404`]);
});

test("a patch begins no second series of revisits, and none that outlasts the scope", async () => {
  const pages = { "a.test/": linksTo("broken"), "/broken": { status: 404 }, "/named": html(""), "/outside": html("") };
  const web = await startWeb(pages);
  const often = { initialWait: "200ms", minWait: "200ms", maxWait: "200ms" };
  const refinements = [{ when: { uriMatches: ".*/named" }, settings: { revisit: often } }];
  const settings = { ...NO_ICON, revisit: { enabled: true }, refinements };
  const job = localJob(web, ["a.test/"], settings);
  const run = job.start();
  await expect.poll(() => job.status().progress?.scheduled).toBe(2);
  pages["/broken"] = html("");
  const [broken, named, outside] = ["a.test/broken", "a.test/named", "b.test/outside"].map(web.url);
  await cli.text("patch", job.out, broken, named, outside, "--ignore-scope");
  await expect.poll(() => statusesOf(job, named).length).toBeGreaterThan(1);
  expect([broken, outside].map((url) => statusesOf(job, url))).toEqual([[404, 200], [200]]);
  const waiting = await cli.lines("frontier", "list", job.out, ".*(?<!named)");
  expect(waiting.map((line) => line.split(" ")[0]).sort()).toEqual([web.url("a.test/"), broken]);

  job.edit({ ...settings, scope: { moreRules: [{ decision: "Reject", uriMatches: ".*/named" }] } });
  await expect.poll(() => statusesOf(job, named)).toContain(-5000);
  await cli.text("exclude", job.out, "/broken");
  expect(statusesOf(job, broken)).toEqual([404, 200, -5000]);
  await cli.text("frontier", "delete", job.out, ".*");
  await job.finish(run);
});
