import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { shardRoutes } from "../../crawler-pod/pod/routes.ts";
import type { ServedShard } from "../../crawler-pod/pod/served-shard.ts";
import type { Metrics } from "../../kube/metrics.ts";
import { sendJson, serverFor } from "../../kube/serve.ts";

const ENDPOINT_FILE = ".door";
/** A pod's metrics as JSON, for the run to serve with those of its other shards. */
export const METRICS_ROUTE = "metrics.json";

/** A pod's routes for a shard on this machine. Whoever can read the file with its token may use them. */
export interface LocalEndpoint {
  pid: number;
  port: number;
  token: string;
}

export type OpenEndpoint = LocalEndpoint & { close: () => void };

export function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

export async function openEndpoint(served: ServedShard): Promise<OpenEndpoint> {
  const token = randomBytes(24).toString("hex");
  const routes = shardRoutes(served, {
    maySteer: () => Promise.resolve(true),
    // A local restore reads the folder.
    mayReadState: () => Promise.resolve(false),
  });
  let metrics: Promise<Metrics> | undefined;
  const server = serverFor(async (request, response) => {
    if (request.headers.authorization !== token) return sendJson(response, 401, { message: "wrong token" });
    if (!request.url?.startsWith(`/${METRICS_ROUTE}`)) return routes(request, response);
    metrics ??= import("../../crawler-pod/pod/metrics.ts").then(({ podMetrics }) => podMetrics(served));
    sendJson(response, 200, await (await metrics).registry.getMetricsAsJSON());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.unref().address() as AddressInfo;
  return { pid: process.pid, port, token, close: () => server.close().closeAllConnections() };
}

/** Opens an endpoint for a running shard, and says so in its folder. Gives the function that closes it. */
export async function publishEndpoint(served: ServedShard): Promise<() => void> {
  const { close, ...endpoint } = await openEndpoint(served);
  const file = join(served.root, ENDPOINT_FILE);
  const post = (): void => {
    try {
      mkdirSync(served.root, { recursive: true });
      writeFileSync(file, JSON.stringify(endpoint), { mode: 0o600 });
      clearInterval(retry);
    } catch {
      // The shard itself reports a folder that is full or cannot be written to.
    }
  };
  const retry = setInterval(post, 1000).unref();
  post();
  return () => {
    clearInterval(retry);
    close();
    if (findEndpoint(served.root)?.pid === process.pid) rmSync(file, { force: true });
  };
}

export function findEndpoint(root: string): LocalEndpoint | undefined {
  try {
    const endpoint = JSON.parse(readFileSync(join(root, ENDPOINT_FILE), "utf8")) as LocalEndpoint;
    return isAlive(endpoint.pid) ? endpoint : undefined;
  } catch {
    return undefined;
  }
}
