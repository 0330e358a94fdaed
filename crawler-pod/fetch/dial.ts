import { once } from "node:events";
import type { IncomingMessage } from "node:http";
import { connect, type Socket } from "node:net";
import { type ConnectionOptions, connect as connectTls, type TLSSocket } from "node:tls";
import { request } from "../../crds/node-http.ts";
import { messageOf } from "../../crds/values/input-error.ts";
import { hostOf, literalAddress, portOf } from "../uri/url-parts.ts";
import { connectFirst } from "./connect-first.ts";
import { certificateFault, type TlsPolicy } from "./tls-policy.ts";

export interface Proxy {
  url: string;
  addresses: string[];
  authorization?: string;
}

/** How a server is reached. With a proxy that does the resolving there are no `addresses`. */
export interface Route {
  url: string;
  addresses: string[];
  tls: TlsPolicy;
  proxy?: Proxy;
  /** HTTP/2 is offered in the TLS handshake. */
  http2?: boolean;
}

/** The proxy is at fault, or its settings, and not the site behind it. */
export class ProxyFault extends Error {}

/** A server accepted the connection at this address, and nothing came of it. */
export class HandshakeFault extends Error {
  readonly address: string;

  constructor(address: string, cause: unknown) {
    super(messageOf(cause), { cause });
    this.address = address;
  }
}

/** All sockets read into it. A new buffer for each read would count towards full collections of the heap. */
const READ_BUFFER = Buffer.allocUnsafeSlow(128 << 10);

function tlsOptions({ url, tls, http2 }: Route): ConnectionOptions {
  return {
    servername: literalAddress(hostOf(url)) ? undefined : hostOf(url),
    secureContext: tls.context,
    minDHSize: tls.minDHSize,
    ALPNProtocols: http2 ? ["h2", "http/1.1"] : ["http/1.1"],
    rejectUnauthorized: false,
    checkServerIdentity: () => undefined,
  };
}

/** The socket is given an address that the guard has passed, so no second lookup can lead elsewhere. */
function connectDirectly(route: Route, address: string): Socket {
  const callback = (length: number): boolean => {
    socket.emit("data", READ_BUFFER.subarray(0, length));
    return true;
  };
  // An HTTP/2 session reads its socket by itself.
  const onread = route.http2 ? undefined : { buffer: READ_BUFFER, callback };
  const options = { host: address, port: portOf(route.url), onread };
  const socket = route.url.startsWith("https:") ? connectTls({ ...options, ...tlsOptions(route) }) : connect(options);
  return socket;
}

function connectToProxy({ url, addresses }: Proxy, signal: AbortSignal): ReturnType<typeof connectFirst> {
  return connectFirst(addresses, (host) => connect({ host, port: portOf(url) }), signal).catch((error: unknown) => {
    throw new ProxyFault(`the proxy cannot be reached: ${signal.aborted ? "timed out" : messageOf(error)}`);
  });
}

/** Names the checked address where there is one, so that the proxy's own lookup cannot lead elsewhere. */
async function openTunnel(
  socket: Socket,
  { url, addresses: [address] }: Route,
  { authorization }: Proxy,
  signal: AbortSignal,
): Promise<void> {
  const path = `${address?.includes(":") ? `[${address}]` : (address ?? hostOf(url))}:${portOf(url)}`;
  const headers = { Host: path, ...(authorization && { "Proxy-Authorization": authorization }) };
  const asking = request({ method: "CONNECT", path, headers, createConnection: () => socket }).on(
    "error",
    () => undefined,
  );
  const [{ statusCode = 0 }] = (await once(asking.end(), "connect", { signal })) as [IncomingMessage];
  if (statusCode >= 300)
    throw new (statusCode === 401 || statusCode === 407 ? ProxyFault : Error)(`the proxy answered ${statusCode}`);
}

/**
 * A socket that is ready for a request. Nothing is sent to a server before its certificate has passed.
 * The bytes of a `data` event are overwritten once its listeners have returned.
 */
export async function dial(route: Route, signal: AbortSignal): Promise<{ socket: Socket; address: string }> {
  const { url, addresses, tls, proxy } = route;
  const connected = await (proxy
    ? connectToProxy(proxy, signal)
    : connectFirst(addresses, (address) => connectDirectly(route, address), signal));
  const address = proxy ? (addresses[0] ?? "0.0.0.0") : connected.address;
  let socket = connected.socket.setNoDelay();
  if (!url.startsWith("https:")) return { socket, address };
  try {
    if (proxy) {
      await openTunnel(socket, route, proxy, signal);
      socket = connectTls({ socket, ...tlsOptions(route) }).on("error", () => undefined);
    }
    await once(socket, "secureConnect", { signal });
    const fault = certificateFault(socket as TLSSocket, literalAddress(hostOf(url)) ?? hostOf(url), tls);
    if (fault) throw new Error(`fetch.tls.trust ${tls.trust} refuses the certificate: ${fault}`);
    return { socket, address };
  } catch (error) {
    socket.destroy();
    throw signal.aborted || error instanceof ProxyFault ? error : new HandshakeFault(address, error);
  }
}
