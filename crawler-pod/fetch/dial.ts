import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { connect, isIP, type LookupFunction, type Socket, type TcpNetConnectOpts } from "node:net";
import { type ConnectionOptions, connect as connectTls, type TLSSocket } from "node:tls";
import { messageOf } from "../../crds/values/input-error.ts";
import { hostOf, literalAddress, portOf } from "../uri/url-parts.ts";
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
}

/** The proxy is at fault, or its settings, and not the site behind it. */
export class ProxyFault extends Error {}

/** All sockets read into it. A new buffer for each read would count towards full collections of the heap. */
const READ_BUFFER = Buffer.allocUnsafeSlow(128 << 10);

/** The socket is offered only addresses that the guard has passed, so no second lookup can lead elsewhere. */
function tcpOptions({ url, addresses }: Route | Proxy): TcpNetConnectOpts {
  if (addresses.length === 0) throw new Error("the host has not been looked up");
  const found = addresses.map((address) => ({ address, family: isIP(address) }));
  const lookup: LookupFunction = (_host, _options, callback) => process.nextTick(callback, null, found);
  return { host: "server", port: portOf(url), lookup, autoSelectFamily: true };
}

function tlsOptions({ url, tls }: Route): ConnectionOptions {
  return {
    servername: literalAddress(hostOf(url)) ? undefined : hostOf(url),
    secureContext: tls.context,
    minDHSize: tls.minDHSize,
    ALPNProtocols: ["http/1.1"],
    rejectUnauthorized: false,
    checkServerIdentity: () => undefined,
  };
}

function connectDirectly(route: Route): Socket {
  const callback = (length: number): boolean => {
    socket.emit("data", READ_BUFFER.subarray(0, length));
    return true;
  };
  const options = { ...tcpOptions(route), onread: { buffer: READ_BUFFER, callback } };
  const socket = route.url.startsWith("https:") ? connectTls({ ...options, ...tlsOptions(route) }) : connect(options);
  return socket;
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
  let socket = proxy ? connect(tcpOptions(proxy)) : connectDirectly(route);
  socket.setNoDelay().on("error", () => undefined);
  try {
    await once(socket, "connect", { signal }).catch((error: unknown) => {
      throw proxy
        ? new ProxyFault(`the proxy cannot be reached: ${signal.aborted ? "timed out" : messageOf(error)}`)
        : error;
    });
    const address = (proxy ? addresses[0] : socket.remoteAddress) ?? "0.0.0.0";
    if (!url.startsWith("https:")) return { socket, address };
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
    throw error;
  }
}
