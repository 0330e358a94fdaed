// Times at which a page asks for nothing and runs no script, and yet has not come to rest.
import { execFileSync } from "node:child_process";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, beforeEach, expect, test } from "vitest";
import { Chromium } from "../../browser-pod/chromium.ts";
import { findHeadlessBrowser } from "../../browser-pod/find-browser.ts";

const ORDER = { url: "https://a.test/", time: 1e12, timeoutMs: 120_000, behaviours: [], consent: "Leave" };
const WANT = `fetch("/wanted");`;
const LOAD = `document.head.append(Object.assign(document.createElement("script"), { src: "/part" }));`;
const STALL_MS = 2000;
const TRIES = 8;
const RETRY_STEP_MS = 1000;

let browser;
beforeEach(async () => {
  browser = await Chromium.launch({ program: findHeadlessBrowser(undefined, "", "this test"), sandbox: false });
});
afterEach(() => browser.close());

/** Renders a page with this script. `part` gives the body of /part, in pieces. */
async function renderOnce(code, part = () => []) {
  const asked = [];
  const answer = async ({ url }) => {
    const { pathname } = new URL(url);
    asked.push(pathname);
    const body = { "/": () => [`<!doctype html><body><script>${code}</script>`], "/part": part }[pathname]?.() ?? [];
    const type = pathname === "/" ? "text/html" : "text/javascript";
    return { status: 200, headers: [["content-type", [type]]], body: Readable.from(body, { objectMode: false }) };
  };
  return { ...(await browser.render(ORDER, answer, new AbortController().signal)), asked };
}

/** Other tests change this machine's addresses in bursts, and each change ends a render. */
async function render(code, part, tries = 1) {
  const result = await renderOnce(code, part);
  if (result.outcome !== "lost" || tries === TRIES) return result;
  await sleep(tries * RETRY_STEP_MS);
  return render(code, part, tries + 1);
}

function networkProcess() {
  const find = (...flags) => execFileSync("pgrep", flags, { encoding: "utf8" }).trim();
  const group = find("-n", "-P", String(process.pid), "-f", "remote-debugging-pipe");
  return Number(find("-g", group, "-f", "NetworkService"));
}

function stallNetworkProcess() {
  const pid = networkProcess();
  process.kill(pid, "SIGSTOP");
  return sleep(STALL_MS).then(() => process.kill(pid, "SIGCONT"));
}

const WHOLE = { outcome: "rendered", notes: [], asked: ["/", "/part", "/wanted"] };

test("a reply whose body comes slowly from the archive is waited for", async () => {
  async function* slowly() {
    yield "// The start\n";
    await sleep(STALL_MS);
    yield WANT;
  }
  expect(await render(LOAD, slowly)).toMatchObject(WHOLE);
});

test("a reply that lies in the browser's network process is waited for", async () => {
  let resumed;
  const result = await render(LOAD, () => {
    resumed = stallNetworkProcess();
    return [WANT];
  });
  await resumed;
  expect(result).toMatchObject(WHOLE);
});

test("a page does not pass for rendered if the network process has died under it", async () => {
  const result = await renderOnce(LOAD, () => {
    process.kill(networkProcess(), "SIGKILL");
    return [WANT];
  });
  expect(result.outcome).toBe("lost");
  expect(await render(LOAD, () => [WANT])).toMatchObject(WHOLE);
});

test("a page with more hosts than the browser keeps connections to is rendered", async () => {
  const { outcome, asked } = await render(`(async () => {
    for (let n = 0; n < 150; n++) {
      if (n % 30 === 0) document.body.append(Object.assign(document.createElement("iframe"), { src: "//f" + n + ".test/frame" }));
      await fetch("https://h" + n + ".test/data", { mode: "no-cors" });
    }
  })()`);
  expect([outcome, asked.filter((path) => path === "/data").length]).toEqual(["rendered", 150]);
});

test("a script that takes long to parse is waited for", async () => {
  const functions = Array.from({ length: 300_000 }, (_, n) => `function f${n}(a) { return a.map((x) => x * ${n}) }`);
  const large = `${functions.join("\n")}\n${WANT}`;
  expect(await render(LOAD, () => [large])).toMatchObject(WHOLE);
  expect(await render(`import("/part")`, () => [large])).toMatchObject(WHOLE);
  expect(await render(large)).toMatchObject({ outcome: "rendered", asked: ["/", "/wanted"] });
});

test("a body that the page leaves unread is not waited for", async () => {
  function* endless() {
    for (;;) yield Buffer.alloc(1 << 16);
  }
  expect(await render(`fetch("/part").then((reply) => { window.kept = reply; ${WANT} })`, endless)).toMatchObject(
    WHOLE,
  );
});

test("a worker that is not waited for is noted", async () => {
  expect(await render(`new Worker("/part")`, () => ["for (;;);"])).toMatchObject({
    ...WHOLE,
    notes: ["partBusy"],
    asked: ["/", "/part"],
  });
});

test("a browser that has been closed leaves no proxy that would keep the process from ending", async () => {
  const servers = () => process.getActiveResourcesInfo().filter((name) => name === "TCPServerWrap");
  await render("");
  expect(servers()).toHaveLength(1);
  await browser.close();
  // An idle tab would close by itself after 10 s.
  await expect.poll(servers, { timeout: 5000 }).toEqual([]);
});
