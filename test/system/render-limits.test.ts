import { execFileSync } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { crawl, localJob } from "../support/local-crawl.ts";
import { startNamespace } from "../support/network-namespace.ts";
import { trawl } from "../support/processes.ts";
import { ALWAYS, json, pageInfoOf, rendersOf, script, scripted, typed } from "../support/rendering.ts";
import { readReport } from "../support/reports.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

/** Counts whatever comes to one port, by TCP or UDP. */
async function startListener(address) {
  const listener = { contacts: 0 };
  const tcp = createServer((socket) => (listener.contacts++, socket.destroy()));
  await once(tcp.listen(0, address), "listening");
  const { port } = tcp.address();
  const udp = createSocket("udp4").on("message", () => listener.contacts++);
  await once(udp.bind(port, address), "listening");
  onTestFinished(() => void (tcp.close(), udp.close()));
  return Object.assign(listener, { place: `${address}:${port}`, port });
}

test.each(["chromium-headless-shell", "chromium"])(
  "the guard, robots.txt and rules cover every request of a page in %s",
  async (program) => {
    // 127.0.0.1 is the one address that the browser can resolve, so the site is at another.
    const guarded = await startListener("127.0.0.1");
    const { place } = guarded;
    const tries = `
    const quietly = (step) => Promise.resolve().then(step).catch(() => {});
    for (const host of [~"${place}", ~"localhost:${guarded.port}", ~"inner.test:${guarded.port}"]) {
      for (const scheme of [~"http://", ~"https://"]) quietly(() => fetch(scheme + host + "/" + self.constructor.name));
      for (const scheme of [~"ws://", ~"wss://"]) quietly(() => new WebSocket(scheme + host));
      quietly(() => new EventSource(~"http://" + host));
      quietly(() => new WebTransport(~"https://" + host).ready);
    }
    for (const path of [~"/forbidden", ~"/rejected", ~"/redirect"]) quietly(() => fetch(path));`;
    const pages = {
      "/robots.txt": typed("text/plain", "User-agent: *\nDisallow: /forbidden"),
      "/worker.js": script(`${tries} fetch(~"/worker-ran")`),
      "/redirect": { status: 302, headers: { location: `http://${place}/redirected`, "alt-svc": `h3="${place}"` } },
      "/": scripted(`${tries}
      new Worker(~"/worker.js");
      navigator.sendBeacon(~"http://${place}/beacon", "x");
      for (const rel of ["preconnect", "dns-prefetch", "prefetch"])
        document.head.append(Object.assign(document.createElement("link"), { rel, href: ~"http://${place}/" + rel }));
      document.body.append(Object.assign(document.createElement("iframe"), { src: ~"http://${place}/frame" }));
      const turn = { urls: [~"turn:${place}", ~"turn:${place}?transport=tcp"], username: "a", credential: "b" };
      const peer = new RTCPeerConnection({ iceServers: [{ urls: ~"stun:${place}" }, turn] });
      peer.createDataChannel("x");
      await peer.setLocalDescription();
      setTimeout(() => fetch(~"/gathering-" + (peer.iceGatheringState !== "new")), 1500);`),
    };
    const web = await startWeb(pages, {
      address: "127.0.0.2",
      dns: (name) => (name === "inner.test" || name === "localhost" ? ["127.0.0.1"] : undefined),
    });
    const result = await crawl(web, ["a.test/"], {
      browser: { render: "Always", program },
      scope: { rules: [{ decision: "Reject", uriMatches: ".*/rejected" }] },
    });
    expect(guarded.contacts).toBe(0);
    expect(web.pages().sort()).toEqual(
      ["/", "/gathering-true", "/redirect", "/worker-ran", "/worker.js"].map((path) => `a.test${path}`),
    );
    expect(pageInfoOf(result, web.url("a.test/"))).toMatchObject({
      [web.url("a.test/forbidden")]: { status: 0, error: "robots.txt forbids it" },
      [web.url("a.test/rejected")]: { status: 0, error: "scope.rules[0] rejects it" },
      [`http://${place}/redirected`]: { status: 0, error: expect.stringContaining("not a public address") },
      [`https://${place}/DedicatedWorkerGlobalScope`]: { status: 0 },
    });
  },
);

test("a hostile page costs one bounded render and is logged, and a patch renders it again", async () => {
  const endless =
    (type) =>
    ({ response }) => {
      response.writeHead(200, { "content-type": type });
      const timer = setInterval(() => response.write("data: x\n\n"), 50);
      response.on("close", () => clearInterval(timer));
    };
  const hostile = {
    "/loops": scripted(`for (;;);`),
    "/allocates": scripted(`for (const all = []; ; ) all.push(new Uint8Array(1 << 26).fill(1));`),
    "/dialogs": scripted(
      `for (let n = 0; n < 1000; n++) alert(n), confirm(n), open(~"/window"); onbeforeunload = () => "Stay"; location.reload();`,
    ),
    "/polls": scripted(`for (let n = 0; ; n++) await fetch(~"/poll?" + n);`),
    "/streams": scripted(
      `new EventSource(~"/events").onmessage = ({ target }) => { target.close(); fetch(~"/after-event"); }`,
    ),
    "/well": scripted(`fetch(~"/data")`),
  };
  const web = await startWeb(({ path }) => {
    if (path === "/") return linksTo(...Object.keys(hostile));
    return hostile[path] ?? (path === "/events" ? endless("text/event-stream") : json({}));
  });
  const job = localJob(web, ["a.test/"], {
    browser: { render: "Always" },
    refinements: [{ when: { uriMatches: ".*/loops" }, settings: { browser: { timeout: "2s" } } }],
  });
  const result = await job.finish();
  const renders = Object.fromEntries(rendersOf(result.out).map(({ path, ...rest }) => [path, rest]));
  expect(rendersOf(result.out)).toHaveLength(7);
  expect(renders).toMatchObject({
    "/loops": { event: "hung" },
    "/allocates": { event: "outOfMemory" },
    "/dialogs": { event: "rendered", notes: expect.stringContaining("dialogs:2000") },
    "/polls": { event: "tooManyRequests" },
    "/streams": { event: "rendered" },
    "/well": { event: "rendered" },
  });
  expect(web.pages().filter((name) => name.includes("/poll?"))).toHaveLength(200);
  expect(web.pages()).toEqual(expect.arrayContaining(["a.test/window", "a.test/after-event", "a.test/data"]));
  expect(result.line(web.url("a.test/events")).notes).toBe("streamTrunc,browser");
  expect(result.stdout).toContain("3 pages could not be rendered whole");
  expect(readReport(result.out, "gaps")).toMatch(/^3 gaps.*its scripts did not end/s);

  const patch = await trawl(["patch", job.out, web.url("a.test/loops")]).ended;
  expect(rendersOf(result.out).slice(7), patch.stdout + patch.stderr).toMatchObject([
    { event: "hung", path: "/loops" },
  ]);
});

test("a render that waits for politeness is put back, asks for the same URLs again, and holds up no other", async () => {
  const asking = scripted(`
    const fresh = () => [Date.now(), Math.random(), crypto.getRandomValues(new Uint32Array(1))].join();
    new Worker(URL.createObjectURL(new Blob(["fetch('" + location.origin + ~"/in-worker?" + "' + Date.now())"])));
    await Promise.all([1, 2, 3].map((n) => fetch(~"/part" + n + "?" + fresh())));
    await fetch(~"/report", { method: "POST", body: fresh() + performance.now().toFixed(3) });
    await Promise.all([4, 5, 6, 7].map((n) => fetch(~"/part" + n + "?" + fresh())));`);
  const web = await startWeb(({ host, path }) => {
    if (path === "/robots.txt")
      return typed("text/plain", host === "delay.test" ? "User-agent: *\nCrawl-delay: 2" : "");
    if (path !== "/") return json({});
    return host === "delay.test" ? asking : scripted(`for (const n of [1, 2, 3]) fetch(~"/part" + n)`);
  });
  const result = await crawl(web, ["delay.test/", "own.test/", "usual.test/"], {
    browser: { render: "Always", tabs: 1, embedDelay: "100ms" },
    extract: { favicon: false },
    // A crawl that waited for this before its embeds would never end.
    politeness: { minDelay: "1h" },
    refinements: [{ when: { uriMatches: ".*/robots.txt" }, settings: { politeness: { minDelay: "0s" } } }],
    overrides: [{ domain: "own.test", settings: { politeness: { minDelay: "1s" } } }],
  });
  const shortestRest = (name) => {
    const times = web.requests
      .filter(({ host, path }) => host === name && path !== "/robots.txt")
      .map(({ time }) => time);
    return Math.min(...times.slice(1).map((time, n) => time - times[n]));
  };
  expect(shortestRest("delay.test")).toBeGreaterThanOrEqual(2000);
  expect(shortestRest("own.test")).toBeGreaterThanOrEqual(1000);
  expect(shortestRest("usual.test")).toBeGreaterThanOrEqual(100);
  const asked = web
    .pages()
    .filter((name) => name.startsWith("delay.test"))
    .map((name) => name.replace(/^[^/]*|\?.*/g, ""));
  expect(asked.sort()).toEqual(["/", "/in-worker", ...[1, 2, 3, 4, 5, 6, 7].map((n) => `/part${n}`), "/report"]);
  const renders = rendersOf(result.out);
  expect(renders.map(({ event }) => event)).toEqual(["rendered", "rendered", "rendered"]);
  expect(renders.at(-1)).toMatchObject({
    url: web.url("delay.test/"),
    notes: expect.stringMatching(/lacked:0,rounds:([2-5]|1,.*interrupted)/),
  });
});

test("a script that comes only at its last try still has its page rendered with it", async () => {
  const web = await startWeb({
    "/": html(`<script src="/app.js"></script>`),
    "/app.js": ({ nth }) => (nth <= 2 ? { status: 500 } : script(`fetch(~"/data")`)),
    "/data": json({}),
  });
  const result = await crawl(web, ["a.test/"], { ...ALWAYS, retry: { max: 1, delay: "4s" } });
  expect(result.line(web.url("a.test/data")).status).toBe(200);
  expect(readReport(result.out, "gaps")).toMatch(/^No gaps/);
});

test("a long poll has one short try and one at the end, and does not make its host wait", async () => {
  const web = await startWeb({
    "/": scripted(`fetch(~"/poll"); setTimeout(() => fetch(~"/data"), 500)`),
    "/poll": () => new Promise(() => {}),
    "/data": json({}),
  });
  await crawl(web, ["a.test/"], { ...ALWAYS, fetch: { idleTimeout: "1s" }, retry: { max: 3 } });
  expect(web.pages().slice(0, 3)).toEqual(["a.test/", "a.test/poll", "a.test/data"]);
  expect(web.pages().filter((name) => name === "a.test/poll")).toHaveLength(2);
});

test("a page is rendered again if an address of the machine changes while it waits for a reply", async () => {
  const { gateway, through, networks } = await startNamespace();
  const pages = {
    "/": scripted(`await fetch(~"/first"); await fetch(~"/wanted")`),
    "/first": async () => {
      execFileSync(through[0], [...through.slice(1), ..."ip address add 198.18.255.1/32 dev eth0".split(" ")]);
      // The browser hears of it before it has the reply.
      await sleep(1500);
      return json({});
    },
    "/wanted": json({}),
  };
  const web = Object.assign(await startWeb(pages, { address: gateway, dns: () => [gateway] }), { through });
  const result = await crawl(web, ["a.test/"], { ...ALWAYS, fetch: { allowNetworks: networks } });
  expect(web.pages()).toEqual(["a.test/", "a.test/first", "a.test/wanted"]);
  expect(rendersOf(result.out)).toMatchObject([
    { event: "rendered", notes: expect.stringMatching(/loaded:3,.*interrupted/) },
  ]);
});
