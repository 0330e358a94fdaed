import { once } from "node:events";
import {
  constants,
  createSecureServer,
  type Http2Session,
  type IncomingHttpHeaders,
  type ServerHttp2Stream,
} from "node:http2";
import { type AddressInfo, createServer, type Socket } from "node:net";
import type { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { MAX_BODY_BYTES, type PageReply, type PageRequest } from "../crds/rendering.ts";
import type { Certificate } from "./certificate.ts";
import { NetworkActivity } from "./network-activity.ts";
import { socketOwner } from "./socket-owner.ts";

/** Headers of HTTP/1.1, which HTTP/2 forbids. */
const NOT_IN_HTTP2 = new Set(["http2-settings", "proxy-connection"]);

/** A head of over 64 KiB would end the connection to the shard. No URL that is cut here can be fetched. */
const MAX_URL_LENGTH = 10_000;
const MAX_HEADERS_LENGTH = 16_000;

/** A poll is answered from the archive, and would otherwise go round as fast as it can. */
const POLL_DELAY_MS = 250;

/** Answers a request of the page. `body` is cut after one byte more than may be sent. */
export type Answerer = (
  request: PageRequest,
  body: Buffer,
  dropped: AbortSignal,
) => Promise<PageReply & { body: Readable }>;

export interface TabProxy {
  /** On 127.0.0.1, with TLS. */
  port: number;
  /** For the requests from now on. It gives their activity. */
  answerWith(answer: Answerer): NetworkActivity;
  close(): void;
}

function requestOf(headers: IncomingHttpHeaders): PageRequest {
  let room = MAX_HEADERS_LENGTH;
  const own = Object.entries(headers).filter(([name, value]) => {
    const { length } = JSON.stringify([name, value]);
    if (name.startsWith(":") || length > room) return false;
    room -= length;
    return true;
  });
  return {
    method: headers[":method"] ?? "",
    url: `${headers[":scheme"]}://${headers[":authority"]}${headers[":path"]}`.slice(0, MAX_URL_LENGTH),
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
  return { "cache-control": "no-store", ...Object.fromEntries(joined), ":status": status };
}

async function relay(
  stream: ServerHttp2Stream,
  request: PageRequest,
  answer: Answerer,
  network: NetworkActivity,
): Promise<void> {
  const dropped = new AbortController();
  // An abort is costly, and a reply that has begun needs none.
  const drop = (): void => dropped.abort();
  stream.once("close", drop);
  const sent = stream.endAfterHeaders ? Buffer.alloc(0) : await bodyOf(stream);
  const isPoll = network.isPoll(request, sent);
  if (isPoll) await sleep(POLL_DELAY_MS, undefined, { signal: dropped.signal });
  const reply = await answer(request, sent, dropped.signal).finally(isPoll ? undefined : network.begin());
  const { body } = reply;
  if (reply.status === 0 || dropped.signal.aborted) {
    body.destroy();
    throw new Error("there is no reply");
  }
  stream.off("close", drop).once("close", () => body.destroy());
  stream.respond(headersOf(reply));
  if (stream.writableEnded) return;
  body.on("error", () => stream.close(constants.NGHTTP2_INTERNAL_ERROR));
  if (!isPoll) network.follow(body);
  body.pipe(stream);
}

/**
 * The proxy of one browser context. It opens no connection, and has all requests answered, those in tunnels too. It
 * speaks HTTP/2, or requests that are held would use up the browser's six connections to a host.
 */
export async function startTabProxy({ key, cert }: Certificate): Promise<TabProxy> {
  let answer: Answerer = () => Promise.reject(new Error("there is no page"));
  let network = new NetworkActivity();
  const sockets = new Set<Socket>();
  const http2 = createSecureServer({ key, cert, maxSessionMemory: 100, settings: { maxConcurrentStreams: 256 } });
  const watched = new WeakSet<Http2Session>();
  function watch(session: Http2Session | undefined): void {
    if (!session || watched.has(session)) return;
    watched.add(session.once("close", () => network.disconnected.abort()));
  }
  http2.on("stream", (stream, headers) => {
    stream.on("error", () => undefined);
    // Not the sessions in tunnels: the browser closes those that it has no more use for.
    if (headers[":scheme"] !== "https") watch(stream.session);
    if (headers[":method"] !== "CONNECT") {
      relay(stream, requestOf(headers), answer, network).catch(() => stream.close(constants.NGHTTP2_CANCEL));
      return;
    }
    // A WebSocket or anything else that is not HTTP/2 in TLS fails in the handshake.
    network.touch();
    stream.respond({ ":status": 200 });
    http2.emit("connection", stream);
  });
  http2.on("session", () => network.touch());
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
    answerWith(next) {
      answer = next;
      network = new NetworkActivity();
      return network;
    },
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
