import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readStatus } from "../../cli/folder/run-folder.ts";
import { commands } from "../support/commands.ts";
import { readCrawl, readLog, readTree } from "../support/crawl-output.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { object, orderXml, values } from "../support/heritrix-jobs.ts";
import { saved } from "../support/imported-job.ts";
import { localJob } from "../support/local-crawl.ts";
import { start } from "../support/processes.ts";
import { HAS_HISTORY, releaseFolder, RELEASES } from "../support/releases.ts";
import { expectReportsAgree } from "../support/reports.ts";
import { scratch } from "../support/scratch.ts";
import { gate, html, linksTo, startWeb } from "../support/test-web.ts";

const PAGES = 4000;

const runRelease = (commit, file, out) =>
  start(process.execPath, [`${releaseFolder(commit)}/dist/cli/trawl.js`, "run", file, "--out", out]);

test.runIf(HAS_HISTORY).each(RELEASES)(
  "a crawl of two shards that release %s was killed in is finished, with each page archived once, though hosts are down",
  async (commit) => {
    let down = [];
    const trouble = ({ host }) => (down.includes(host) ? { status: 503 } : undefined);
    const web = await startGeneratedWeb({ hosts: 40, pages: PAGES, delayMs: 200, trouble });
    // The release does not know the setting.
    delete web.settings.politeness.perAddress;
    // Fewer active hosts than there are, so that some are waiting on disk.
    const settings = { output: { formats: ["ARC", "WARC"] }, frontier: { activeHosts: 10, turn: 5 } };
    const job = localJob(web, web.seeds, { ...settings, retry: { max: 1000 } }, { replicas: 2 });

    const old = runRelease(commit, job.file, job.out);
    await expect.poll(() => job.status().progress?.downloaded).toBeGreaterThan(400);
    // The release is in the middle of its retries for these.
    down = ["h1.test", "h2.test"];
    await expect.poll(() => readLog(job.out, "local-errors.log").length).toBeGreaterThan(10);
    // With NATS frozen, links pile up in the outboxes, where the new code has to find them.
    process.kill(old.children("^nats-server")[0], "SIGSTOP");
    await expect.poll(() => job.status().progress.inTransit).toBeGreaterThan(100);
    expect((await old.signalGroup("SIGKILL")).code).toBe(null);

    const { downloaded } = job.status().progress;
    const open = Object.keys(readTree(job.out)).filter((path) => path.endsWith(".warc.gz.open"));
    expect(open.map((path) => path.split("/")[0]).sort()).toEqual(["shard-0", "shard-1"]);
    expect(downloaded).toBeLessThan(PAGES / 2);

    web.delayMs = 0;
    web.requests.length = 0;
    job.edit({ ...settings, retry: { max: 1 } });
    const run = job.start();
    await expect.poll(job.parked).toEqual(down);
    down = [];
    const result = await job.finish(run);
    expect(result.urls).toEqual(web.expected);
    expect(result.log.filter(({ status }) => ![1, 200, 404].includes(status))).toEqual([]);
    // It has gone on, and not begun again. The hosts that were down have had probes too.
    expect(web.requests.filter(({ host }) => !/^h[12]\./.test(host)).length).toBeLessThanOrEqual(
      web.expected.length - downloaded,
    );
    expectReportsAgree(job.out, result);
  },
);

test.runIf(HAS_HISTORY)(
  "a crawl that the first release began keeps its scope, on new shards too, until it asks for more",
  async () => {
    const held = gate(() =>
      html(
        `<a href="${web.url("www.a.test/twin")}"></a><a href="/loop/"></a><video src="/v.m3u8"></video><a href="/last">`,
      ),
    );
    const web = await startWeb(({ path }) => {
      if (path === "/v.m3u8") return { body: "#EXTM3U\n0.ts" };
      if (path.startsWith("/loop/")) return linksTo("a/");
      return (
        { "/": linksTo("/held"), "/held": held.page, "/last": linksTo("/w.md"), "/w.md": { body: "[x](asked)" } }[
          path
        ] ?? { status: 404 }
      );
    });
    const job = localJob(web, ["a.test/"]);
    const old = runRelease(RELEASES[0], job.file, job.out);
    await expect.poll(() => held.asked && job.status().progress?.downloaded).toBeGreaterThan(2);
    await old.signalGroup("SIGKILL");

    const settings = { extract: { markdown: true } };
    job.edit(settings, { replicas: 3, state: "Paused" });
    const run = job.start();
    await expect.poll(() => job.status().control).toMatchObject({ action: "Pause", shards: 3 });
    job.edit(settings, { replicas: 3 });
    held.open();
    await job.finish(run);
    const paths = ["/", "/asked", "/held", "/last", "/loop/", "/loop/a/", "/loop/a/a/", "/v.m3u8", "/w.md"];
    expect([...new Set(web.pages())].sort()).toEqual(paths.map((path) => `a.test${path}`));
  },
);

test.runIf(HAS_HISTORY)(
  "a crawl that the first release began from XML goes on after an import, if the XML is now refused",
  async () => {
    const cli = commands();
    const held = gate(linksTo("/last"));
    const pages = { "/": linksTo("/held"), "/held": held.page, "/last": html("") };
    const web = await startWeb(({ path }) => pages[path] ?? { status: 404 });
    const origin = `http://127.0.0.1:${web.port}`;
    // The release ignored both. Now the first is refused, and the second changes partitionBy.
    const inFrontier = values({
      colour: "red",
      "queue-assignment-policy": "org.archive.TopmostAssignedSurtQueueAssignmentPolicy",
    });
    const quota = object("quota", "QuotaEnforcer", values({ "group-max-fetch-successes": 50 }));
    const xml = orderXml({ more: `<map name="pre-fetch-processors">${quota}</map>` });
    const order = saved({ "order.xml": xml.replace('BdbFrontier">', `$&${inFrontier}`), "seeds.txt": `${origin}/` });
    const [out, yaml] = [scratch(), scratch()];
    const old = runRelease(RELEASES[0], order, out);
    await expect.poll(() => held.asked && readStatus(out)?.progress?.downloaded).toBeGreaterThan(1);
    await old.signalGroup("SIGKILL");
    held.open();

    expect(await cli.refusal("run", order, "--out", out)).toMatch(/frontier\.colour = red[^]*with the same --out/);
    await cli.text("import", order, "--out", yaml);
    const [profile, job] = ["profile.yaml", "job.yaml"].map((name) => join(yaml, name));
    const edit = (file, from, to = "") => writeFileSync(file, readFileSync(file, "utf8").replace(from, to));
    edit(job, "state: Paused");
    expect(await cli.refusal("run", profile, job, "--out", out)).toContain("spec.partitionBy: must be Host");
    edit(job, "partitionBy: Domain");
    edit(profile, "byDomain: true");
    edit(profile, "perDomain", "perHost");

    await cli.text("run", profile, job, "--out", out);
    expect(readCrawl(out).urls).toEqual(["/", "/held", "/last", "/robots.txt"].map((path) => origin + path));
    // It has gone on, and not begun again.
    expect(web.requests.filter(({ path }) => path === "/")).toHaveLength(1);
  },
);

test.runIf(HAS_HISTORY)("the gaps of a crawl that the first release has ended are told and patched", async () => {
  const cli = commands();
  const image = { headers: { "content-type": "image/png" }, body: "png" };
  const pages = {};
  const web = await startWeb(pages);
  const embeds = ["b.test/broken.png", "c.test/broken.png", "ads.test/ad.png"].map(
    (name) => `<img src="${web.url(name)}">`,
  );
  Object.assign(pages, {
    "/robots.txt": { body: "User-agent: *\nDisallow: /no" },
    "/": html(`${embeds.join("")}<a href=/two></a><a href=/no></a>`),
    "/two": html(embeds.join("")),
    "/no": html(""),
    "/ad.png": image,
  });
  const settings = { scope: { rules: [{ decision: "Reject", uriMatches: ".*//ads.*" }] } };
  const job = localJob(web, ["a.test/"], settings);
  expect((await runRelease(RELEASES[0], job.file, job.out).ended).code).toBe(0);
  const gaps = async () =>
    (await cli.json("gaps", job.out)).groups.map(({ cause, host, pages }) => `${cause} ${host} ${pages}`).sort();
  expect(await gaps()).toEqual(["error b.test 2", "error c.test 2", "robots.txt a.test 1", "scope ads.test 2"]);

  // Some hosts move to shards that have none of their lines.
  job.edit(
    { ...settings, robots: { policy: "Ignore" } },
    { replicas: 3, seeds: [web.url("a.test/"), web.url("a.test/no")] },
  );
  await job.finish();
  pages["/broken.png"] = image;
  expect(await cli.json("patch", job.out, "--ignore-scope")).toMatchObject({ fetched: 3, gapsLeft: 0 });
  const twice = ["b.test/broken.png", "c.test/broken.png"];
  expect(web.pages().sort()).toEqual(
    ["a.test/", "a.test/no", "a.test/two", "ads.test/ad.png", ...twice, ...twice].sort(),
  );
});
