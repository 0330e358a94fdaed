import { once } from "node:events";
import type { Agent, IncomingMessage } from "node:http";
import { Agent as HttpsAgent, type RequestOptions } from "node:https";
import { connect, isIP, type Socket } from "node:net";
import { unescape } from "node:querystring";
import { type ConnectionOptions, connect as connectTls, getCACertificates } from "node:tls";
import { SocksClient } from "socks";
import { Agent as HttpAgent, request } from "../crds/node-http.ts";
import { messageOf } from "../crds/values/input-error.ts";
import { type Endpoint, endpointOf } from "./proxy-choice.ts";

const CONNECT_TIMEOUT_MS = 30_000;

/** Node keeps a request's `signal` from its agent, and does not end a request that has no socket yet. */
export type AgentRequestOptions = RequestOptions & { connectSignal?: AbortSignal };

function connectToProxy(proxy: URL, { ca, rejectUnauthorized = true }: RequestOptions): Socket {
  const { host, port } = endpointOf(proxy);
  if (proxy.protocol !== "https:") return connect({ host, port });
  // kubectl checks the proxy against the cluster's authority, if the kubeconfig names one.
  const trusted = [...getCACertificates(), ...[ca ?? []].flat()];
  return connectTls({ host, port, servername: isIP(host) ? "" : host, ca: trusted, rejectUnauthorized });
}

async function askHttpProxy(socket: Socket, { username, password }: URL, { host, port }: Endpoint): Promise<void> {
  const target = `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;
  const login = Buffer.from(`${unescape(username)}:${unescape(password)}`).toString("base64");
  const headers = { host: target, ...(username && { "proxy-authorization": `Basic ${login}` }) };
  const asking = request({ method: "CONNECT", path: target, headers, createConnection: () => socket }).end();
  const [{ statusCode, statusMessage }] = (await once(asking, "connect")) as [IncomingMessage];
  if (statusCode !== 200) throw new Error(`it answered ${statusCode} ${statusMessage}`);
}

async function askSocksProxy(socket: Socket, proxy: URL, destination: Endpoint): Promise<void> {
  await once(socket, "connect");
  await SocksClient.createConnection({
    command: "connect",
    destination,
    existing_socket: socket,
    proxy: { ...endpointOf(proxy), type: 5, userId: unescape(proxy.username), password: unescape(proxy.password) },
  });
}

async function openTunnel(proxy: URL, server: URL, options: AgentRequestOptions): Promise<Socket> {
  options.connectSignal?.throwIfAborted();
  const socket = connectToProxy(proxy, options);
  const giveUp = (): void => void socket.destroy(new Error("it did not answer in time"));
  const timer = setTimeout(giveUp, CONNECT_TIMEOUT_MS);
  options.connectSignal?.addEventListener("abort", giveUp);
  try {
    await (proxy.protocol.startsWith("socks") ? askSocksProxy : askHttpProxy)(socket, proxy, endpointOf(server));
    return socket.setNoDelay().setKeepAlive(true, 30_000);
  } catch (error) {
    socket.destroy();
    throw new Error(`the proxy ${proxy.protocol}//${proxy.host}: ${messageOf(error)}`, { cause: error });
  } finally {
    clearTimeout(timer);
    options.connectSignal?.removeEventListener("abort", giveUp);
  }
}

/**
 * Keeps connections to the API server, direct or through a proxy. The library's agents keep none, and hold on to the
 * first client certificate that they were given.
 */
export function agentFor(server: URL, proxy: URL | undefined): Agent {
  const secure = server.protocol === "https:";
  const agent = new (secure ? HttpsAgent : HttpAgent)({ keepAlive: true, timeout: 30_000 });
  if (!proxy) return agent;
  agent.createConnection = (options, done) => {
    openTunnel(proxy, server, options)
      .then((socket) => (secure ? connectTls({ ...(options as ConnectionOptions), socket }) : socket))
      .then(
        (socket) => done?.(null, socket),
        (error: Error) => done?.(error, undefined as never),
      );
    return undefined;
  };
  return agent;
}
