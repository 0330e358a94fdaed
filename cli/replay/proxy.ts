import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { createSecureContext, TLSSocket } from "node:tls";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { serverFor } from "../../kube/serve.ts";
import { newCertificate } from "../../browser-pod/certificate.ts";
import { socketOwner } from "../../browser-pod/socket-owner.ts";

const TLS_HANDSHAKE = 0x16;
const FORBIDDEN = "HTTP/1.1 403 Forbidden\r\nconnection: close\r\n\r\nThis replay is another user's.\n";

export type Answer = (url: string, request: IncomingMessage, response: ServerResponse) => Promise<void>;

export interface Proxy {
  /** On 127.0.0.1. */
  port: number;
  /** Of its certificate's key. */
  fingerprint: string;
  /** Other users of this machine are refused. */
  isPrivate: boolean;
  close(): void;
}

/** A request for the port itself has none. So a site that is open in another browser can read nothing here. */
function urlOf({ url = "" }: IncomingMessage, tunnel: string | undefined): string | undefined {
  const whole = URL.parse(tunnel !== undefined && url.startsWith("/") ? tunnel + url : url);
  return whole && /^(https?|ftp):$/.test(whole.protocol) ? whole.href : undefined;
}

/** An HTTP proxy that answers every request itself, those in tunnels too. It has no code that opens a connection. */
export async function startProxy(port: number, answer: Answer): Promise<Proxy> {
  const { key, cert, fingerprint } = newCertificate();
  const secureContext = createSecureContext({ key, cert });
  const sockets = new Set<Socket>();
  const tunnels = new WeakMap<Socket, string>();

  const http = serverFor((request, response) => {
    const url = urlOf(request, tunnels.get(request.socket));
    if (url !== undefined) return answer(url, request, response);
    response.writeHead(400, { "content-type": "text/plain" }).end("This is Trawl's replay. Use it as an HTTP proxy.\n");
    return undefined;
  });
  // Pages can pile up cookies, and a browser keeps its connections for minutes.
  Object.assign(http, { maxHeaderSize: 256 << 10, keepAliveTimeout: 0 });
  http.on("connect", ({ url: authority = "" }: IncomingMessage, socket: Socket, early: Buffer) => {
    if (tunnels.has(socket) || !/^[^/?#@\\]+:\d+$/.test(authority))
      return void socket.end("HTTP/1.1 400 Bad Request\r\n\r\n");
    socket.write("HTTP/1.1 200 Connection Established\r\n\r\n");
    if (early.length > 0) socket.unshift(early);
    socket.once("data", (first: Buffer) => {
      socket.pause().unshift(first);
      // A WebSocket that is not encrypted comes through a tunnel too.
      const secure = first[0] === TLS_HANDSHAKE;
      const inner = secure ? new TLSSocket(socket, { isServer: true, secureContext }) : socket;
      tunnels.set(inner, `${secure ? "https" : "http"}://${authority}`);
      http.emit(
        "connection",
        inner.on("error", () => socket.destroy()),
      );
      inner.resume();
    });
  });

  let isPrivate = true;
  async function admit(socket: Socket): Promise<void> {
    sockets.add(socket.on("error", () => socket.destroy()).once("close", () => sockets.delete(socket)));
    if (isPrivate && (await socketOwner(socket.remotePort ?? 0, socket.localPort ?? 0)) !== process.geteuid?.())
      return void socket.resume().end(FORBIDDEN);
    http.emit("connection", socket);
    socket.resume();
  }
  const server = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => void admit(socket));
  await once(server.listen(port, "127.0.0.1"), "listening").catch((error: unknown) => {
    throw new InputError(`--port: ${messageOf(error)}`);
  });
  const address = server.address() as AddressInfo;
  isPrivate = (await socketOwner(address.port, 0)) !== undefined;
  return {
    port: address.port,
    fingerprint,
    isPrivate,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
