import { once } from "node:events";
import { createServer, request } from "node:http";
import { pipeline } from "node:stream/promises";
import { onTestFinished } from "vitest";
import { freePort } from "./free-port.ts";

/** A proxy for plain HTTP that can go away and come back. It connects only to what `addressOf(name)` gives. */
export async function startProxy(address, addressOf) {
  const server = createServer(({ url, headers }, response) => {
    const { hostname, port, pathname, search } = new URL(url);
    proxy.requests++;
    const onward = request({ host: addressOf(hostname), port, path: pathname + search, headers, agent: false }).end();
    response.on("close", () => onward.destroy());
    onward.on("error", () => (response.headersSent ? response.destroy() : response.writeHead(502).end()));
    onward.on("response", (reply) =>
      pipeline(reply, response.writeHead(reply.statusCode, reply.headers)).catch(() => undefined),
    );
  });
  const port = await freePort(address);
  await once(server.listen(port, address), "listening");
  const proxy = {
    url: `http://${address}:${port}`,
    requests: 0,
    stop: () => server.close().closeAllConnections(),
    listen: () => once(server.listen(port, address), "listening"),
  };
  onTestFinished(proxy.stop);
  return proxy;
}
