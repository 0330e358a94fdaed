import { expect, test } from "vitest";
import { readLog, readTree } from "../support/crawl-output.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { localJob } from "../support/local-crawl.ts";
import { start } from "../support/processes.ts";
import { HAS_HISTORY, releaseFolder, RELEASES } from "../support/releases.ts";
import { expectReportsAgree } from "../support/reports.ts";
import { gate, html, linksTo, startWeb } from "../support/test-web.ts";

const PAGES = 4000;

test.runIf(HAS_HISTORY).each(RELEASES)(
  "a crawl of two shards that release %s was killed in is finished, with each page archived once, though hosts are down",
  async (commit) => {
    const release = `${releaseFolder(commit)}/dist/cli/trawl.js`;
    let down = [];
    const trouble = ({ host }) => (down.includes(host) ? { status: 503 } : undefined);
    const web = await startGeneratedWeb({ hosts: 40, pages: PAGES, delayMs: 200, trouble });
    // The release does not know the setting.
    delete web.settings.politeness.perAddress;
    // Fewer active hosts than there are, so that some are waiting on disk.
    const settings = { output: { formats: ["ARC", "WARC"] }, frontier: { activeHosts: 10, turn: 5 } };
    const job = localJob(web, web.seeds, { ...settings, retry: { max: 1000 } }, { replicas: 2 });

    const old = start(process.execPath, [release, "run", job.file, "--out", job.out]);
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
    const old = start(process.execPath, [
      `${releaseFolder(RELEASES[0])}/dist/cli/trawl.js`,
      "run",
      job.file,
      "--out",
      job.out,
    ]);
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
