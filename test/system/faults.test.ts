import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFailed, test } from "vitest";
import { readCrawl, readTree } from "../support/crawl-output.ts";
import { randomFrom } from "../support/generated-web.ts";
import { crawl, localJob } from "../support/local-crawl.ts";
import { startFaultyWeb } from "../support/network-faults.ts";
import { rendersOf } from "../support/rendering.ts";
import { expectReportsAgree } from "../support/reports.ts";
import { S3_SECRET, startS3 } from "../support/s3-server.ts";
import { expectSound } from "../support/verify.ts";

const FAULTS = Number(process.env.FAULTS ?? 22);
const SEED = Number(process.env.SEED ?? 1);
const PAGES = Math.max(15_000, FAULTS * 600);
/** A POST that meets trouble on the network is not sent again, so with this there is none. */
const POSTS = Boolean(process.env.POSTS);
/** Most faults strike among the first pages. */
const isScripted = (page) => page % 150 === 75 && page < FAULTS * 400;

/** Only this test's own processes name its scratch folder. */
function pidsOf(pattern, ...flags) {
  return spawnSync("pgrep", [...flags, "-f", pattern], { encoding: "utf8" })
    .stdout.split("\n")
    .filter(Boolean)
    .map(Number);
}

function kill(pid) {
  try {
    if (pid) process.kill(pid, "SIGKILL");
  } catch (error) {
    if (error.code !== "ESRCH") throw error;
  }
}

test(
  `after ${FAULTS} faults (seed ${SEED}), ${PAGES} pages are archived as in an undisturbed run`,
  { timeout: 1_200_000 + FAULTS * 10_000 },
  async () => {
    const random = randomFrom(SEED);
    const web = await startFaultyWeb({ hosts: 200, pages: PAGES, newHostEvery: 101, isScripted, posts: POSTS }, random);
    const settings = {
      output: { maxFileSize: "500k" },
      retry: { max: 3, delay: "100ms" },
      browser: { render: "Auto" },
    };
    const undisturbed = web.expected;
    // A second crawl of this size would take CI minutes, and smaller tests hold undisturbed ones to the same list.
    if (process.env.FAULTS) expect((await crawl(web, web.seeds, settings)).urls).toEqual(undisturbed);

    // Slow replies keep a request open on most hosts at any moment, and make the crawl outlast the faults.
    web.delayMs = 700;
    web.requests.length = 0;
    const store = await startS3(web.gateway);
    const output = {
      ...settings.output,
      formats: ["ARC", "WARC"],
      poolSize: 2,
      upload: { ...store.upload, deleteLocal: true },
    };
    const overrides = [
      { domain: "h7.test", settings: { output: { formats: ["ARC", "WARC", "Mirror"] } } },
      ...web.proxied,
    ];
    const job = localJob(web, web.seeds, { ...settings, output, overrides }, { replicas: 3 });
    job.write("secret.yaml", [S3_SECRET]);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const history = [];
    let run = job.start();
    onTestFailed(() => console.error(history.join(" "), run.output, job.status()));

    /** The browser leads a process group of its own. If no page is open soon, it is struck while idle. */
    async function browserProcesses(pattern) {
      const find = (wanted) =>
        pidsOf("chrom", "-P", String(run.child.pid)).flatMap((group) => pidsOf(wanted, "-g", String(group)));
      for (let tries = 0; tries < 30 && find("type=renderer").length < 2; tries++) await sleep(100);
      return find(pattern);
    }

    const faults = {
      ...(POSTS ? {} : web.faults),
      killBrowser: async () => (await browserProcesses("remote-debugging-pipe")).forEach(kill),
      killTabs: async () => (await browserProcesses("type=renderer")).forEach(kill),
      killShard: () => kill(pick(pidsOf(`shard-process.*${job.out}/`))),
      wipeNats() {
        for (const pid of pidsOf(`^nats-server .*${job.out}/`)) kill(pid);
        rmSync(join(job.out, "nats/jetstream"), { recursive: true, force: true, maxRetries: 3 });
      },
      flakyStore() {
        const until = store.requests.length + 10;
        store.fault = () => (store.requests.length < until ? pick([500, "drop", "mute", "corrupt"]) : undefined);
      },
      async killEverything() {
        expect((await run.signalGroup("SIGKILL")).code).toBe(null);
        run = job.start();
      },
      async pause() {
        job.change({ state: "Paused" });
        await expect.poll(() => job.status().phase).toBe("Paused");
        job.change({ state: "Running" });
      },
      // These four return once they have begun, so that the next fault can strike in the middle of them.
      async checkpoint(n) {
        job.change({ checkpoint: { request: `fault-${n}`, keep: 2 } });
        await expect.poll(() => job.status().control.checkpoint?.request).toBe(`fault-${n}`);
      },
      // Some of its pages are archived, some are queued, and most have not been found yet.
      async patch(n) {
        const pages = undisturbed.filter((url) => /\/p\d+$/.test(url));
        const urls = [
          ...pages.filter((url) => /\/p\d{1,2}0$/.test(url)),
          ...Array.from({ length: 40 }, () => pick(pages)),
        ];
        const before = job.status().control.patch?.id;
        job.change({ patch: { request: `fault-${n}`, urls } });
        await expect.poll(() => job.status().control.patch?.id, { interval: 10 }).not.toBe(before);
      },
      async resize() {
        const { control } = job.status();
        const replicas = pick(
          [1, 2, 3, 3, 4, 5].filter((count) => count !== control.shards && count !== control.resizeTo),
        );
        job.change({ replicas });
        const begun = ({ action, shards, resizeTo }) => (action === "Move" ? resizeTo : shards) === replicas;
        await expect.poll(() => begun(job.status().control), { interval: 10 }).toBe(true);
      },
      async restore(n) {
        await faults.checkpoint(n);
        await expect.poll(() => job.status().checkpoints?.at(-1).name).toBe(`fault-${n}`);
        const requests = web.requests.length;
        await expect.poll(() => web.requests.length).toBeGreaterThan(requests + 100);
        job.change({ restore: { checkpoint: `fault-${n}` } });
        await expect.poll(() => job.status().control.restore?.checkpoint, { interval: 10 }).toBe(`fault-${n}`);
      },
    };

    await expect.poll(() => web.requests.length).toBeGreaterThan(1000);
    // Dealt like cards, so that even a short run has every kind.
    for (let deck = []; history.length < FAULTS;) {
      if (deck.length === 0) deck = [...Object.keys(faults), "killShard", "killShard"];
      const [name] = deck.splice(Math.floor(random() * deck.length), 1);
      history.push(name);
      await faults[name](history.length);
      const requests = web.requests.length;
      if (random() < 0.5) await sleep(random() * 400);
      else await expect.poll(() => web.requests.length).toBeGreaterThan(requests + 50);
    }
    expect(job.status().progress.downloaded).toBeLessThan(PAGES);
    await web.recovered();
    web.delayMs = 0;

    expect(await run.ended).toMatchObject({ code: 0 });
    const result = readCrawl(store.folderOf("test"));
    expect([result.arcs.length, result.warcs.length, result.indexes.length]).not.toContain(0);
    const mirrored = Object.keys(readTree(store.folderOf("test"))).flatMap(
      (path) => /^shard-\d+\/mirror\/(h7.test)\+\d+(.*)/.exec(path)?.slice(1).join("") ?? [],
    );
    expect(mirrored.map(web.url).sort()).toEqual(undisturbed.filter((url) => /\/h7.test:\d+\/p/.test(url)));
    expect(Object.keys(readTree(job.out)).filter((path) => /\/(w?arcs|mirror)\//.test(path))).toEqual([]);
    // A host that has moved has a record of each lookup.
    const isRepeatedLookup = (url, n) => url.startsWith("dns:") && url === result.urls[n - 1];
    expect(result.urls.filter((url, n) => !isRepeatedLookup(url, n))).toEqual(undisturbed);
    expect(result.log.filter(({ status }) => ![1, 200, 404].includes(status))).toEqual([]);
    expect(web.proxy.requests).toBeGreaterThan(PAGES / 10);
    expect(web.overlaps).toEqual([]);
    expect(job.status().progress).toMatchObject({
      discovered: result.log.length,
      downloaded: result.records.length,
      queued: 0,
      failed: 0,
      bytes: result.records.reduce((sum, { content }) => sum + content.length, 0),
    });
    expectReportsAgree(job.out, result);
    const indexed = result.urls.filter((url) => !url.startsWith("dns:"));
    const renders = rendersOf(store.folderOf("test"));
    const scripted = undisturbed.filter((url) => isScripted(Number(/\/p(\d+)$/.exec(url)?.[1])));
    expect([...new Set(renders.map(({ url }) => url))].sort()).toEqual(scripted);
    expect(renders.filter(({ event }) => event !== "rendered")).toEqual([]);
    const verified = await expectSound(job.out, { secrets: join(job.dir, "secret.yaml") });
    expect(verified.counts).toMatchObject({
      logLines: result.log.length,
      indexLines: 2 * indexed.length - result.log.filter(({ notes }) => notes.includes("post")).length + renders.length,
    });
    const counts = Object.entries(Object.groupBy(history, String)).map(([name, all]) => `${all.length} ${name}`);
    console.log(`${result.records.length} records after ${counts.join(", ")}`);
  },
);
