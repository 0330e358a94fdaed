import { once } from "node:events";
import { createSecureServer } from "node:http2";
import { onTestFinished } from "vitest";
import { newAuthority } from "./certificates.ts";
import { freePort } from "./free-port.ts";

/**
 * An HTTPS server that speaks HTTP/2, and HTTP/1.1 unless `only`. `pages` maps a path to a function of the request
 * and the response. Others are 404.
 */
export async function startHttp2Site(pages, { only = false } = {}) {
  const site = { requests: [], sessions: 0, overlaps: 0 };
  const sockets = new Set();
  const busy = new Map();
  const options = { ...newAuthority().issue("a.test"), allowHTTP1: !only, maxSendHeaderBlockLength: 1 << 20 };
  const server = createSecureServer(options, (request, response) => {
    const { httpVersion: version, url: path, headers } = request;
    const host = (headers[":authority"] ?? headers.host).replace(/:\d+$/, "");
    if (busy.get(host)?.writableEnded === false && busy.get(host).stream?.destroyed === false) site.overlaps++;
    busy.set(host, response);
    site.requests.push({ host, path, version, headers });
    response.stream?.on("error", () => undefined);
    if (pages[path]) pages[path](request, response, site);
    else response.writeHead(404).end();
  });
  server.on("session", () => site.sessions++).on("sessionError", () => undefined);
  server.on("secureConnection", (socket) => sockets.add((site.socket = socket)));
  const port = await freePort("127.0.0.1");
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => [server.close(), sockets.forEach((socket) => socket.destroy())]);
  return Object.assign(site, {
    url: (name) => `https://${name.replace(/(?=\/|$)/, `:${port}`)}`,
    versionsOf: (path) => site.requests.filter((one) => one.path === path).map(({ version }) => version),
  });
}

export const sends =
  (body, headers = { "content-type": "text/html" }) =>
  (_request, response) =>
    response.writeHead(200, headers).end(body);
