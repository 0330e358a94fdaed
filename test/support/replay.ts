import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { connect } from "node:tls";
import { expect, onTestFinished } from "vitest";
import { stringify } from "yaml";
import { openBrowser } from "./browser.ts";
import { freePort } from "./free-port.ts";
import { start } from "./processes.ts";
import { scratch } from "./scratch.ts";

export const tool = (name, program = name) => `${process.env.E2E_TOOLS}/${name}/bin/${program}`;

/** Asks the proxy of `trawl replay` for a URL, through a tunnel if it is https. */
export async function throughProxy(port, url, options = {}) {
  const { protocol, hostname, port: ownPort, pathname, search } = new URL(url);
  let way = { host: "127.0.0.1", port, path: url, agent: false };
  if (protocol === "https:") {
    const path = `${hostname}:${ownPort || 443}`;
    const [, socket] = await once(request({ ...way, method: "CONNECT", path }).end(), "connect");
    way = { path: pathname + search, createConnection: () => connect({ socket, rejectUnauthorized: false }) };
  }
  const [response] = await once(request({ ...way, ...options }).end(options.body), "response");
  const body = await buffer(response);
  return { status: response.statusCode, headers: response.headers, body, text: body.toString() };
}

/** pywb, set up as docs/archives.md says. `collections` gives the crawl folders of each. */
export async function startPywb(collections) {
  const [cwd, port] = [scratch(), await freePort("127.0.0.1")];
  const collectionOf = (outs) => {
    const shards = outs.flatMap((out) =>
      readdirSync(out)
        .filter((name) => name.startsWith("shard-"))
        .map((name) => join(out, name)),
    );
    return {
      index_group: Object.fromEntries(shards.map((shard, index) => [`s${index}`, `${shard}/index/`])),
      archive_paths: shards.flatMap((shard) => [`${shard}/warcs/`, `${shard}/arcs/`]),
    };
  };
  const config = {
    framed_replay: false,
    collections: Object.fromEntries(Object.entries(collections).map(([name, outs]) => [name, collectionOf(outs)])),
  };
  writeFileSync(join(cwd, "config.yaml"), stringify(config));
  const server = start(tool("pywb"), ["--bind", "127.0.0.1", "--port", String(port)], { cwd });
  const origin = `http://127.0.0.1:${port}`;
  await expect
    .poll(
      () =>
        fetch(origin).then(
          ({ status }) => status,
          () => server.output.stderr,
        ),
      { timeout: 60_000 },
    )
    .toBe(200);
  return origin;
}

/**
 * ReplayWeb.page's service worker in Chromium. Gives a function that fetches a URL from a WACZ. Each call loads the WACZ
 * anew, since an index block that an earlier lookup has read would hide a wrong key. With `inPage` it asks as that
 * page would, and only then does it get near matches.
 */
export async function startWabac(wacz) {
  const files = {
    "/": ["text/html", Buffer.from("<title>Replay</title>")],
    "/sw.js": ["text/javascript", readFileSync(`${process.env.E2E_TOOLS}/wabac/dist/sw.js`)],
    "/crawl.wacz": ["application/zip", readFileSync(wacz)],
  };
  const server = createServer(({ url, headers }, response) => {
    if (!files[url]) return void response.writeHead(404).end();
    const [type, bytes] = files[url];
    const [, from, to] = /^bytes=(\d+)-(\d*)/.exec(headers.range ?? "") ?? [];
    const body = bytes.subarray(Number(from ?? 0), to ? Number(to) + 1 : undefined);
    if (from) response.setHeader("content-range", `bytes ${from}-${Number(from) + body.length - 1}/${bytes.length}`);
    response.writeHead(from ? 206 : 200, { "content-type": type, "content-length": body.length }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const page = await openBrowser(origin);
  await page.goto(origin);
  await page.evaluate(`navigator.serviceWorker.register("/sw.js").then(() => undefined)`);
  await page.waitForFunction("navigator.serviceWorker.controller");
  return (url, time = "2099", init = {}, inPage = undefined) =>
    page.evaluate(`(async () => {
      const name = crypto.randomUUID();
      await new Promise((resolve, reject) => {
        navigator.serviceWorker.onmessage = ({ data }) => {
          if (data.error) reject(new Error(data.error));
          if (data.msg_type === "collAdded") resolve();
        };
        const file = { sourceUrl: location.origin + "/crawl.wacz" };
        navigator.serviceWorker.controller.postMessage({ msg_type: "addColl", name, file });
      });
      const inPage = ${JSON.stringify(inPage)};
      let base = "/w/" + name + "/${time}id_/";
      if (inPage) base = (await fetch(base + inPage)).url.replace(inPage, "");
      const response = await fetch(base + ${JSON.stringify(url)}, ${JSON.stringify(init)});
      return response.ok ? response.text() : response.status;
    })()`);
}
