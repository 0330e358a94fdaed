// What only a pod's orders hold: the size of its volume, and the chart's denied networks.
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { AddressGuard } from "../../crawler-pod/fetch/address-guard.ts";
import { RouteCheck } from "../../crawler-pod/fetch/route-check.ts";
import { ShardSupervisor } from "../../crawler-pod/shard/shard-supervisor.ts";
import { revisionOf } from "../../crds/crawl-plan.ts";
import { mergeSettings } from "../../crds/layers.ts";
import { readLog } from "../support/crawl-output.ts";
import { setupOf } from "../support/rulebook.ts";
import { scratch } from "../support/scratch.ts";
import { gate, html, linksTo, redirect, startWeb } from "../support/test-web.ts";

const MI = 1 << 20;
const SECRETS = { s3: { AWS_ACCESS_KEY_ID: "a", AWS_SECRET_ACCESS_KEY: "b" } };

async function openShard(web, seeds, out = scratch()) {
  const path = join(out, "shard-0");
  const supervisor = new ShardSupervisor({ path, index: 0, job: "test", hostname: "host" });
  onTestFinished(() => supervisor.close());
  await expect.poll(() => supervisor.shard, { interval: 5 }).toBeDefined();
  const report = () => supervisor.report();
  const order = ({ settings, volumeSize, action = "Run", ...fields }) => {
    const plan = { ...setupOf(mergeSettings(web.settings, settings), seeds.map(web.url)).plan, ...fields };
    const epoch = (report().directive?.epoch ?? 0) + 1;
    const layout = { shards: 1, generation: 1, volumes: [report().volume] };
    const directive = { action, epoch, revision: revisionOf(plan), revisedAt: epoch, ...layout };
    supervisor.obey({ directive, plan, secrets: SECRETS, volumeSize });
    return expect.poll(() => report().epoch).toBe(epoch);
  };
  return {
    out,
    supervisor,
    order,
    report,
    fault: () => report().fault?.message,
    finished: () => expect.poll(() => report().counters.discovered > 0 && report().counters.queued === 0).toBe(true),
    lineOf: (url) => readLog(out, "crawl.log").find((line) => line.split(/ +/)[3] === url),
    used: () => parseInt(execFileSync("du", ["-s", "-B1", path], { encoding: "utf8" })),
  };
}

const listAt = (url) => [{ content: "seeds", source: { url }, path: ["spec", "seedsFrom", 0] }];

describe("spec.storage.size", () => {
  /** The size that leaves so much room beside what an empty crawl takes, which depends on the file system. */
  const sizeFor = (shard, room) => shard.used() + room;
  const body = randomBytes(MI / 2);
  const names = Array.from({ length: 50 }, (_, n) => `/${n}`);

  /**
   * While `paced`, it stays a few files ahead of the commits, so that no test depends on how fast those are. What two
   * commits take in must fit into the reserve, since the room is looked at between them.
   */
  async function openFileCrawl() {
    const crawl = { paced: true };
    crawl.web = await startWeb(async ({ path }) => {
      const ahead = () => crawl.web.requests.length - crawl.shard.report().counters.downloaded;
      while (crawl.paced && ahead() > 5) await sleep(20);
      return path === "/" ? linksTo(...names) : { body };
    });
    crawl.shard = await openShard(crawl.web, ["a.test/"]);
    onTestFinished(() => void (crawl.paced = false));
    return crawl;
  }

  test.each(["WARC", "Mirror"])("holds a crawl that writes a %s, which goes on when it is raised", async (format) => {
    const crawl = await openFileCrawl();
    const { web, shard } = crawl;
    const settings = { output: { formats: [format], minFreeSpace: "8Mi" } };
    const volumeSize = sizeFor(shard, 16 * MI);
    await shard.order({ settings, volumeSize });
    await expect.poll(shard.fault).toMatch(/^the volume is full: its files take \S+ of spec.storage.size/);
    await expect.poll(() => shard.supervisor.shard.crawler.isRunning).toBe(false);
    expect(shard.report().fault.reason).toBe("VolumeFull");
    expect(shard.report().counters.queued).toBeGreaterThan(0);
    expect(shard.used()).toBeLessThan(volumeSize);
    await expect.poll(() => Math.abs(volumeSize - shard.used() - shard.supervisor.shard.disk.free)).toBeLessThan(MI);

    crawl.paced = false;
    await shard.order({ settings, volumeSize: volumeSize + 100 * MI });
    await shard.finished();
    expect(shard.fault()).toBeUndefined();
    expect(new Set(web.pages()).size).toBe(names.length + 1);
  });

  test("has room again for what is deleted after its upload", async () => {
    const { web, shard } = await openFileCrawl();
    const sizes = new Map();
    const store = await startWeb(async ({ method, path, incoming }) => {
      const key = path.split("?")[0];
      if (method === "PUT") sizes.set(key, (await buffer(incoming)).length);
      return method === "HEAD" ? { headers: { "content-length": sizes.get(key) ?? 0 } } : {};
    });
    const upload = { bucket: "crawls", endpoint: store.url("127.0.0.1"), secretName: "s3", deleteLocal: true };
    const settings = { output: { maxFileSize: "2Mi", minFreeSpace: "8Mi", upload } };
    await shard.order({ settings, volumeSize: sizeFor(shard, 16 * MI) });
    await shard.finished();
    expect(new Set(web.pages()).size).toBe(names.length + 1);
  });

  test("is named when it is below what output.minFreeSpace needs", async () => {
    const web = await startWeb({});
    const shard = await openShard(web, ["a.test/"]);
    await shard.order({ volumeSize: 200 * MI });
    expect(shard.fault()).toContain("spec.storage.size (200.0Mi) is too small for output.minFreeSpace (256.0Mi)");
    expect(web.requests).toEqual([]);
  });

  test("is not named when the disk itself lacks the room", async () => {
    const shard = await openShard(await startWeb({}), ["a.test/"]);
    await shard.order({ settings: { output: { minFreeSpace: "1000Ti" } }, volumeSize: 2 ** 52 });
    expect(shard.fault()).toMatch(/^the volume is full, and the crawl goes on when \S+ is free$/);
  });

  test("leaves no room for a reply or a list that is larger", async () => {
    const list = `${"#".repeat(1023)}\n`.repeat(20 * 1024);
    const web = await startWeb({ "/large": { body: list, headers: { "content-length": list.length } } });
    const shard = await openShard(web, ["a.test/large"]);
    const settings = { output: { minFreeSpace: "1Mi" } };
    const volumeSize = sizeFor(shard, 20 * MI) + 20 * MI;
    await shard.order({ settings, volumeSize });
    await shard.finished();
    expect(shard.lineOf(web.url("a.test/large"))).toContain("noRoom");

    const unread = listAt(web.url("a.test/large"));
    await shard.order({ settings, unread, volumeSize: sizeFor(shard, 15 * MI) });
    expect(shard.fault()).toMatch(/seedsFrom\[0\]: .* that spec.storage.size leaves/);
    await shard.order({ settings, unread, volumeSize });
    expect(shard.fault()).toBeUndefined();
  });
});

// The denied server is the test's own, on another loopback address, which the job and the chart both allow.
describe("crawler.denyNetworks", () => {
  const OPEN = { fetch: { allowNetworks: ["127.0.0.0/8"] } };
  const DENIED = { deniedNetworks: ["127.0.0.2/32"], serviceNetworks: ["127.0.0.0/8"] };
  const CAUSE = "127.0.0.2 is in a network that the chart's crawler.denyNetworks lists";
  const startInner = (pages = () => html("")) => startWeb(pages, { address: "127.0.0.2" });
  const dns = (name) => (name === "inner.test" ? ["127.0.0.2"] : undefined);

  test("keeps seeds, links, redirects and FTP from a network", async () => {
    const inner = await startInner();
    const links = [inner.url("[::ffff:7f00:2]/link"), `ftp://inner.test:${inner.port}/file`];
    const page = html(`${links.map((url) => `<img src="${url}">`).join("")}<a href="moved">`);
    const web = await startWeb({ "/": page, "/moved": redirect(inner.url("inner.test/moved")) }, { dns });
    const shard = await openShard({ ...web, url: String }, [web.url("a.test/"), inner.url("127.0.0.2/seed")]);
    await shard.order({ settings: OPEN, ...DENIED });
    await shard.finished();
    for (const url of [...links, inner.url("inner.test/moved"), inner.url("127.0.0.2/seed")])
      expect(shard.lineOf(url), url).toContain(" -5002 ");
    expect(JSON.stringify(shard.report().seedFailures)).toContain(CAUSE);
    expect(inner.connections).toBe(0);
  });

  test("holds for proxies, resolvers, lists and object stores", async () => {
    const inner = await startInner();
    const web = await startWeb({ "/list": redirect(inner.url("inner.test/list")) }, { dns });
    const shard = await openShard(web, ["a.test/"]);
    const upload = { bucket: "crawls", endpoint: inner.url("127.0.0.2"), secretName: "s3" };
    for (const [place, fields] of [
      ["fetch.dnsServers[0]", { settings: { fetch: { dnsServers: [inner.dns.server] } } }],
      ["output.upload.endpoint", { settings: { output: { upload } } }],
      ["seedsFrom[0]: inner.test", { unread: listAt(web.url("a.test/list")) }],
    ]) {
      await shard.order({ ...fields, ...DENIED });
      expect(shard.fault()).toContain(`${place}: ${CAUSE}`);
    }
    await shard.order({
      settings: mergeSettings(OPEN, { fetch: { proxy: { url: inner.url("inner.test") } } }),
      ...DENIED,
    });
    await expect.poll(() => JSON.stringify(shard.report().alerts)).toContain(`fetch.proxy: ${CAUSE}`);
    expect([inner.connections, inner.dns.queries]).toEqual([0, []]);
  });

  test("holds for the name of an object store", async () => {
    const store = await startWeb({});
    const shard = await openShard(store, ["a.test/"]);
    const upload = { bucket: "crawls", endpoint: store.url("localhost"), secretName: "s3" };
    const settings = { output: { upload }, fetch: { dnsServers: [] } };
    const networks = { deniedNetworks: ["127.0.0.0/8", "::1/128"], serviceNetworks: ["127.0.0.0/8", "::1/128"] };
    await shard.order({ action: "Pause", settings, ...networks });
    await expect.poll(shard.fault).toMatch(/cannot upload .*crawler.denyNetworks/);
    expect(store.connections).toBe(0);
  });

  test.each(["in memory", "on disk"])("of a faulty plan holds under the last good one %s", async (where) => {
    const first = gate(linksTo("/second"));
    const inner = await startInner({ "/": first.page });
    const web = { ...(await startWeb({}, { dns })), url: inner.url };
    let shard = await openShard(web, ["inner.test/"]);
    await shard.order({ settings: OPEN });
    await expect.poll(() => first.asked).toBe(true);
    await shard.order({ settings: OPEN, action: "Pause" });
    first.open();
    await expect.poll(() => shard.report().settled).toBe(true);
    if (where === "on disk") {
      await shard.supervisor.close();
      shard = await openShard(web, ["inner.test/"], shard.out);
    }
    await shard.order({ settings: OPEN, partitionBy: "Domain", ...DENIED });
    expect(shard.fault()).toContain("The crawl keeps its last good seeds and settings");
    await shard.finished();
    expect(shard.lineOf(inner.url("inner.test/second"))).toContain("addressRefused:127.0.0.2");
    expect(inner.pages()).toEqual(["inner.test/"]);
    expect(web.dns.queries).toEqual(["inner.test"]);
  });

  test("keeps the check of our own network from a server that answered earlier", async () => {
    const [inner, web] = [await startInner(), await startWeb({})];
    const servers = [
      { address: "127.0.0.2", port: inner.port },
      { address: "127.0.0.1", port: web.port },
    ];
    const check = new RouteCheck({ servers, answeredAt: 0 }, new AddressGuard(["127.0.0.0/8"], DENIED.deniedNetworks));
    await check.farOutage(["127.0.0.3"], "EHOSTUNREACH", Date.now());
    await expect.poll(() => web.connections).toBe(1);
    expect(inner.connections).toBe(0);
  });
});
