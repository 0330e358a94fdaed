import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { onTestFinished } from "vitest";
import { allowCutRequests } from "./cut-requests.ts";
import { freePort } from "./free-port.ts";
import { startDns } from "./test-dns.ts";

export const IDENTITY = { contactUrl: "https://example.org/crawl", from: "crawl@example.org" };

export const html = (body) => ({ headers: { "content-type": "text/html" }, body });
export const linksTo = (...targets) => html(targets.map((target) => `<a href="${target}">x</a>`).join("\n"));
export const redirect = (location) => ({ status: 302, headers: { location } });

/** A reply written to the socket as it is. */
export const raw =
  (bytes, { close = true } = {}) =>
  ({ socket }) => {
    socket[close ? "end" : "write"](typeof bytes === "string" ? Buffer.from(bytes, "latin1") : bytes);
  };

/**
 * Serves any number of hosts under .test, until the test ends.
 * `pages` maps "a.test/x" or "/x" to a reply, or is a function of the request. A reply is { status, headers, body },
 * or a function that returns one or writes its own.
 */
export async function startWeb(pages, { address = "127.0.0.1", port: wanted, tls, dns: answer } = {}) {
  const web = { requests: [], overlaps: [], connections: 0 };
  const busy = new Map();
  const counts = new Map();

  /** When a route comes back, the kernel delivers what a killed process had sent, and closes right after. */
  function forgiveIfSenderIsGone({ name, time }, socket, response) {
    socket.once("end", () => {
      const index = web.overlaps.indexOf(name);
      if (index >= 0 && !response.writableFinished && Date.now() - time < 300) web.overlaps.splice(index, 1);
    });
  }

  async function handle(incoming, response) {
    const host = incoming.headers.host.replace(/:\d+$/, "");
    const name = host + incoming.url;
    counts.set(name, (counts.get(name) ?? 0) + 1);
    const { url: path, method, headers, socket } = incoming;
    const request = { host, path, name, method, headers, time: Date.now(), nth: counts.get(name) };
    web.requests.push(request);
    const other = busy.get(host);
    if (other && !other.response.writableEnded && other.socket.readable && other.socket.writable) {
      web.overlaps.push(name);
      forgiveIfSenderIsGone(request, socket, response);
    }
    busy.set(host, { response, socket });

    const context = { ...request, socket, incoming, response };
    let page = typeof pages === "function" ? pages : (pages[name] ?? pages[path] ?? { status: 404 });
    while (typeof page === "function") page = await page(context);
    if (page) response.writeHead(page.status ?? 200, page.headers).end(page.body);
  }

  const servers = new Map();
  const port = wanted ?? (await freePort(address));
  async function listen(host = address) {
    const server = tls ? createTlsServer(tls) : createServer();
    server.on("request", allowCutRequests(handle));
    server.on("connection", () => web.connections++);
    await once(server.listen({ port, host, backlog: 4096 }), "listening");
    servers.set(host, server);
  }
  function stop(...hosts) {
    for (const host of hosts.length > 0 ? hosts : [...servers.keys()]) {
      servers.get(host).close().closeAllConnections();
      servers.delete(host);
    }
  }
  await listen();
  const dns = await startDns(address, answer);
  onTestFinished(() => {
    stop();
    dns.close();
  });

  return Object.assign(web, {
    port,
    dns,
    /** Serves at a further address, or at its own again. */
    listen,
    /** Refuses connections at some addresses, or at all. */
    stop,
    dropConnections: () => servers.forEach((server) => server.closeAllConnections()),
    /** The URL of a name such as "a.test/x". */
    url: (name) => `${tls ? "https" : "http"}://${name.replace(/(?=\/|$)/, `:${port}`)}`,
    /** What was asked for, without the two files that every crawl asks for. */
    pages: () => web.requests.map(({ name }) => name).filter((name) => !/\/(robots\.txt|favicon\.ico)$/.test(name)),
    settings: {
      identity: IDENTITY,
      politeness: { delayFactor: 0, minDelay: "0s" },
      retry: { delay: "20ms" },
      fetch: { dnsServers: [dns.server], allowNetworks: [`${address}/32`] },
    },
  });
}

/** A page that is not answered until `open` is called. */
export function gate(page = html("")) {
  const { promise, resolve } = Promise.withResolvers();
  const held = { asked: false, open: resolve, page: () => ((held.asked = true), promise.then(() => page)) };
  return held;
}
