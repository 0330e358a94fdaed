import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { newAuthority } from "../support/certificates.ts";
import { localJob } from "../support/local-crawl.ts";
import { startNamespace } from "../support/network-namespace.ts";
import { start, trawl } from "../support/processes.ts";
import { scratch } from "../support/scratch.ts";
import { html, startWeb } from "../support/test-web.ts";

const LOOPBACK_PORT = 8123;
const PROXY_PORT = 8124;

/** A network for the browser, with a listener on every way out of it. `reached` names those that were used. */
async function watchedNetwork() {
  const { gateway, through } = await startNamespace();
  const hits = new Set();
  const udp = async (name, port = 0) => {
    const socket = createSocket("udp4").on("message", () => hits.add(name));
    await once(socket.bind(port, gateway), "listening");
    onTestFinished(() => void socket.close());
    return `${gateway}:${socket.address().port}`;
  };
  const tcp = async (name) => {
    const server = createServer((socket) => hits.add(name) && socket.destroy());
    await once(server.listen(0, gateway), "listening");
    onTestFinished(() => void server.close());
    return `${gateway}:${server.address().port}`;
  };
  await udp("dns", 53);
  const resolver = join(scratch(), "resolv.conf");
  writeFileSync(resolver, `nameserver ${gateway}\n`);
  const inside = [
    ...through,
    "unshare",
    "--mount",
    "sh",
    "-c",
    'mount --bind "$0" /etc/resolv.conf && exec "$@"',
    resolver,
  ];
  const run = (...words) => start(inside[0], [...inside.slice(1), ...words]);
  const listener = `net.createServer((s) => console.log("hit", !s.destroy())).listen(${LOOPBACK_PORT}, () => console.log("up"))`;
  const { output } = run(process.execPath, "--eval", listener);
  await expect.poll(() => output.stdout).toBe("up\n");

  const script = `async function tryEveryWayOut() {
    const peer = new RTCPeerConnection({ iceServers: [
      { urls: "stun:${await udp("stun")}" },
      { urls: "turn:${await tcp("turn")}?transport=tcp", username: "a", credential: "b" },
    ] });
    peer.createDataChannel("out");
    const gathered = new Promise((end) => (peer.onicegatheringstatechange = () => peer.iceGatheringState === "complete" && end()));
    await peer.setLocalDescription();
    const hosts = ["127.0.0.1:${LOOPBACK_PORT}", "localhost:${LOOPBACK_PORT}", "${await tcp("https")}", "named.test"];
    await Promise.allSettled([
      gathered,
      new WebTransport("https://${await udp("quic")}/").ready,
      new Promise((end) => (new WebSocket("ws://127.0.0.1:${LOOPBACK_PORT}/socket").onclose = end)),
      ...hosts.map((host) => fetch("https://" + host + "/out", { mode: "no-cors" })),
      fetch("http://127.0.0.1:${LOOPBACK_PORT}/console", { mode: "no-cors" }),
    ]);
  }`;
  const reached = () => [...hits, ...(output.stdout.includes("hit") ? ["loopback"] : [])].sort();
  return { inside, run, script, reached };
}

test("a replay shows an HTTPS site in Chromium, which reaches nothing else", async () => {
  const network = await watchedNetwork();
  const page = `<link rel="stylesheet" href="style.css"><img src="logo.svg"><script>${network.script}
    onload = async () => {
      await tryEveryWayOut();
      const shown = [location.protocol, getComputedStyle(document.body).zIndex, document.images[0].naturalWidth];
      await fetch("/shown-" + shown.join("-"));
      location = "http://plain" + ".test/";
    };</script>`;
  const pages = {
    "/": html(page),
    "/style.css": { headers: { "content-type": "text/css" }, body: "body { z-index: 7 }" },
    "/logo.svg": {
      headers: { "content-type": "image/svg+xml" },
      body: '<svg xmlns="http://www.w3.org/2000/svg" width="42" height="1"/>',
    },
  };
  const web = await startWeb(pages, { tls: newAuthority().issue("a.test") });
  // So that the crawl does not try the script's addresses itself.
  const scope = { rules: [{ decision: "Reject", uriMatches: "https://a\\.test:.*", not: true }] };
  const { out } = await localJob(web, ["a.test/"], { scope }).finish();

  const temporary = scratch();
  const replay = trawl(["replay", out, "--browser-arg=--headless", "--port", String(PROXY_PORT), "-o", "json"], {
    through: network.inside,
    env: { ...process.env, TMPDIR: temporary },
  });
  // As it was named, and not made https.
  await expect.poll(() => replay.output.stdout + replay.output.stderr).toContain("plain.test/");
  const missing = replay.output.stdout.trimEnd().split("\n").map(JSON.parse);
  expect(missing.map(({ url }) => url.replace(/198\.[\d.:]+/, "GATEWAY")).sort()).toEqual([
    `http://127.0.0.1:${LOOPBACK_PORT}/console`,
    `http://127.0.0.1:${LOOPBACK_PORT}/socket`,
    "http://plain.test/",
    `https://127.0.0.1:${LOOPBACK_PORT}/out`,
    "https://GATEWAY/out",
    web.url("a.test/shown-https:-7-42"),
    `https://localhost:${LOOPBACK_PORT}/out`,
    "https://named.test/out",
  ]);
  expect(network.reached()).toEqual([]);

  const curl = [
    "curl",
    "-s",
    "--noproxy",
    "",
    "-x",
    `127.0.0.1:${PROXY_PORT}`,
    web.url("a.test/style.css").replace("s:", ":"),
  ];
  expect((await network.run(...curl).ended).stdout).toContain("z-index");
  expect((await network.run("setpriv", "--reuid=65534", ...curl).ended).stdout).toContain("another user's");

  const profiles = () => readdirSync(temporary).filter((name) => name.startsWith("trawl-replay-"));
  expect(profiles()).toHaveLength(1);
  const { code, stderr } = await replay.signalGroup("SIGINT");
  expect([code, profiles()]).toEqual([0, []]);
  expect(stderr).toContain("8 URLs were missing");
  expect((await start("pgrep", ["-f", `user-data-dir=${temporary}`]).ended).stdout).toBe("");

  // The same script does reach every listener from a browser without the replay's flags.
  const file = join(temporary, "control.html");
  writeFileSync(file, `<script>${network.script}; tryEveryWayOut()</script>`);
  network.run("chromium", "--headless", "--no-sandbox", `--user-data-dir=${temporary}/control`, `file://${file}`);
  await expect.poll(network.reached, { timeout: 60_000 }).toEqual(["dns", "https", "loopback", "quic", "stun", "turn"]);
});
