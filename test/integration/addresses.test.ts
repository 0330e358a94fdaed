import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { crawl, localJob } from "../support/local-crawl.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

const LOOPBACK = { fetch: { allowNetworks: ["127.0.0.0/29"] } };

test("a host is found when it moves, when its first address hangs up, and when its A query fails once", async () => {
  let moved = false;
  const answers = {
    "moves.test": () => [moved ? "127.0.0.1" : "127.0.0.2"],
    "hangup.test": () => ["127.0.0.3", "127.0.0.1"],
    // The guard refuses the IPv6 address. The resolver's library asks twice by itself.
    "half.test": (nth, type) => (type === "A" && nth <= 2 ? "fail" : ["127.0.0.1", "::1"]),
  };
  const web = await startWeb(
    ({ name, path, socket }) => {
      if (socket.localAddress === "127.0.0.3") return void socket.destroy();
      if (name !== "moves.test/b" || moved) return path === "/" ? linksTo("a", "b", "c") : html(path);
      moved = true;
      web.stop("127.0.0.2");
    },
    { dns: (name, nth, type) => answers[name]?.(nth, type) },
  );
  for (const address of ["127.0.0.2", "127.0.0.3"]) await web.listen(address);
  const hosts = Object.keys(answers);
  const { record, log } = await crawl(
    web,
    hosts.map((host) => `${host}/`),
    LOOPBACK,
  );
  expect(log.filter(({ status }) => status < 0)).toEqual([]);
  for (const host of hosts) expect(record(web.url(`${host}/c`))?.address, host).toBe("127.0.0.1");
  expect(record(web.url("moves.test/a")).address).toBe("127.0.0.2");
});

test("a parked host is found at whichever of its addresses comes back, while the others stay silent", async () => {
  const addresses = ["127.0.0.1", "127.0.0.2"];
  const hosts = ["back0.test", "back1.test"];
  const front = linksTo("a", "b", "c", ...Array.from({ length: 40 }, (_, n) => `p${n}`));
  let recovered = false;
  const web = await startWeb(
    ({ host, path, socket }) => {
      if (!web.pages().includes(`${host}/a`)) return path === "/" ? front : html(path);
      return recovered && socket.localAddress === addresses[hosts.indexOf(host)] ? html(path) : undefined;
    },
    { dns: () => addresses },
  );
  await web.listen("127.0.0.2");
  const job = localJob(
    web,
    hosts.map((host) => `${host}/`),
    { fetch: { ...LOOPBACK.fetch, idleTimeout: "1s" } },
  );
  const run = job.start();
  await expect.poll(job.parked).toEqual(hosts);
  recovered = true;
  const { record } = await job.finish(run);
  expect(hosts.map((host) => record(web.url(`${host}/c`))?.address)).toEqual(addresses);
});

/** Notes the most requests that were open at once, for each key that `keyOf` gives. */
async function startCountingWeb(keyOf, options) {
  const [open, most] = [{}, {}];
  const web = await startWeb(async (request) => {
    const key = keyOf(request);
    open[key] = (open[key] ?? 0) + 1;
    most[key] = Math.max(most[key] ?? 0, open[key]);
    await sleep(20);
    open[key]--;
    return request.path === "/" ? linksTo(`${request.host}-1`, `${request.host}-2`) : html(request.path);
  }, options);
  return Object.assign(web, { most });
}

test.each([1, 3])("%i pods together keep to politeness.perAddress at each address", async (replicas) => {
  const dns = (name) => [name.startsWith("a") ? "127.0.0.1" : "127.0.0.2"];
  const web = await startCountingWeb(({ socket }) => socket.localAddress, { dns });
  await web.listen("127.0.0.2");
  const seeds = Array.from({ length: 100 }, (_, n) => `${n % 2 ? "a" : "b"}${n}.test/`);
  await crawl(web, seeds, LOOPBACK, { replicas });
  expect(web.pages()).toHaveLength(300);
  for (const most of Object.values(web.most)) expect(most).toSatisfy((count) => count > 2 && count <= 8);
  expect(Object.keys(web.most)).toHaveLength(2);
});

test("few idle connections are kept to one address", async () => {
  const sockets = new Set();
  let most = 0;
  const web = await startWeb(({ socket }) => {
    if (!sockets.has(socket)) sockets.add(socket.on("close", () => sockets.delete(socket)));
    most = Math.max(most, sockets.size);
    return html("");
  });
  await crawl(
    web,
    Array.from({ length: 100 }, (_, n) => `h${n}.test/`),
  );
  // Eight at work, as many idle, and some whose closing the server has yet to see.
  expect(most).toBeLessThanOrEqual(32);
});

test("under politeness.byDomain a domain's hosts share one turn and one delay", async () => {
  const web = await startCountingWeb(({ host }) => host.replace(/^\w+\./, ""));
  const settings = { politeness: { minDelay: "60ms", byDomain: true } };
  const seeds = ["a.town.test/", "b.town.test/", "c.town.test/"];
  const { urls } = await crawl(web, seeds, settings, { replicas: 1, partitionBy: "Domain" });
  expect(urls).toEqual(expect.arrayContaining(seeds.map((seed) => web.url(seed))));
  const town = web.requests;
  expect(web.most["town.test"]).toBe(1);
  expect(new Set(town.slice(0, 6).map(({ host }) => host)).size).toBe(3);
  expect(Math.min(...town.slice(1).map(({ time }, n) => time - town[n].time))).toBeGreaterThanOrEqual(60);
});

test("a host and its www. twin share one turn, and one delay", async () => {
  const dns = (name) => [name.startsWith("www") ? "127.0.0.1" : "127.0.0.2"];
  const web = await startCountingWeb(() => "site", { dns });
  await web.listen("127.0.0.2");
  const settings = { ...LOOPBACK, politeness: { minDelay: "80ms" } };
  await crawl(web, ["a.test/", "www.a.test/?other"], settings, { replicas: 1 });
  expect(new Set(web.requests.map(({ host }) => host)).size).toBe(2);
  expect(web.most.site).toBe(1);
  const gaps = web.requests.slice(1).map(({ time }, n) => time - web.requests[n].time);
  expect(Math.min(...gaps)).toBeGreaterThanOrEqual(80);
});
