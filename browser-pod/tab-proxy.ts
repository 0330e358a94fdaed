import { once } from "node:events";
import { constants, createSecureServer, type IncomingHttpHeaders, type ServerHttp2Stream } from "node:http2";
import { type AddressInfo, createServer, type Socket } from "node:net";
import type { Readable } from "node:stream";
import { MAX_BODY_BYTES, type PageReply, type PageRequest } from "../crds/rendering.ts";
import type { Certificate } from "./certificate.ts";
import { NetworkActivity } from "./network-activity.ts";
import { socketOwner } from "./socket-owner.ts";

/** Headers of HTTP/1.1, which HTTP/2 forbids. */
const NOT_IN_HTTP2 = new Set(["http2-settings", "proxy-connection"]);

/** Answers a request of the page. `body` is cut after one byte more than may be sent. */
export type Answerer = (
  request: PageRequest,
  body: Buffer,
  dropped: AbortSignal,
) => Promise<PageReply & { body: Readable }>;

export interface TabProxy {
  /** On 127.0.0.1, with TLS. */
  port: number;
  network: NetworkActivity;
  close(): void;
}

function requestOf(headers: IncomingHttpHeaders): PageRequest {
  const own = Object.entries(headers).filter(([name]) => !name.startsWith(":"));
  return {
    method: headers[":method"] ?? "",
    url: `${headers[":scheme"]}://${headers[":authority"]}${headers[":path"]}`,
    headers: Object.fromEntries(own.map(([name, value]) => [name, String(value)])),
  };
}

async function bodyOf(stream: ServerHttp2Stream): Promise<Buffer> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const part of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    parts.push(part);
    length += part.length;
    if (length > MAX_BODY_BYTES) break;
  }
  return Buffer.concat(parts, Math.min(length, MAX_BODY_BYTES + 1));
}

/** Node refuses a list for a header that HTTP has only once. Chromium reads a joined one as it does several. */
function headersOf({ status, headers }: PageReply): Record<string, number | string | string[]> {
  const kept = headers.filter(([name]) => !NOT_IN_HTTP2.has(name));
  const joined = kept.map(([name, values]) => [name, name === "set-cookie" ? values : values.join(", ")] as const);
  return { ...Object.fromEntries(joined), ":status": status };
}

async function relay(
  stream: ServerHttp2Stream,
  request: PageRequest,
  answer: Answerer,
  network: NetworkActivity,
): Promise<void> {
  const dropped = new AbortController();
  stream.once("close", () => dropped.abort());
  const begun = network.begin();
  const reply = await bodyOf(stream)
    .then((body) => answer(request, body, dropped.signal))
    .finally(begun);
  const { body } = reply;
  if (reply.status === 0 || dropped.signal.aborted) {
    body.destroy();
    throw new Error("there is no reply");
  }
  stream.once("close", () => body.destroy());
  stream.respond(headersOf(reply));
  if (stream.writableEnded) return;
  body.on("error", () => stream.close(constants.NGHTTP2_INTERNAL_ERROR)).on("data", () => network.touch());
  body.pipe(stream);
}

/**
 * The proxy of one browser context. It opens no connection, and has all requests answered, those in tunnels too. It
 * speaks HTTP/2, or requests that are held would use up the browser's six connections to a host.
 */
export async function startTabProxy({ key, cert }: Certificate, answer: Answerer): Promise<TabProxy> {
  const network = new NetworkActivity();
  const sockets = new Set<Socket>();
  const http2 = createSecureServer({ key, cert, maxSessionMemory: 100, settings: { maxConcurrentStreams: 256 } });
  http2.on("stream", (stream, headers) => {
    stream.on("error", () => undefined);
    if (headers[":method"] !== "CONNECT") {
      relay(stream, requestOf(headers), answer, network).catch(() => stream.close(constants.NGHTTP2_CANCEL));
      return;
    }
    // A WebSocket or anything else that is not HTTP/2 in TLS fails in the handshake.
    network.touch();
    stream.respond({ ":status": 200 });
    http2.emit("connection", stream);
  });
  http2.on("unknownProtocol", (socket) => socket.destroy());

  let isPrivate = true;
  async function admit(socket: Socket): Promise<void> {
    sockets.add(socket.on("error", () => socket.destroy()));
    const owner = isPrivate ? await socketOwner(socket.remotePort ?? 0, socket.localPort ?? 0) : process.geteuid?.();
    if (owner === process.geteuid?.() && !socket.destroyed) http2.emit("connection", socket);
    else socket.destroy();
  }
  const server = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => void admit(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  // Where the system tells, other users of this machine cannot read the crawl through it.
  isPrivate = await tellsOwners(port);
  return {
    port,
    network,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

let systemTellsOwners: boolean | undefined;

async function tellsOwners(listeningPort: number): Promise<boolean> {
  systemTellsOwners ??= (await socketOwner(listeningPort, 0)) !== undefined;
  return systemTellsOwners;
}
