import { once } from "node:events";
import { constants, type IncomingHttpHeaders, performServerHandshake, type ServerHttp2Stream } from "node:http2";
import { connect, type NetConnectOpts, type Socket } from "node:net";
import { pipeline } from "node:stream/promises";
import { whenSilent } from "../../crds/heartbeat.ts";
import {
  decodeHead,
  encodeHead,
  HEAD_HEADER,
  MAX_BODY_BYTES,
  MAX_RESULT_BYTES,
  type PageRequest,
  pageRequestSchema,
  RENDER_PATHS,
  type RenderOrder,
  type RenderResult,
  renderResultSchema,
} from "../../crds/rendering.ts";
import { messageOf, printable } from "../../crds/values/input-error.ts";
import type { Served } from "./round-requests.ts";

const CONNECT_MS = 5000;
const KEEP_ALIVE_MS = 10_000;

async function bodyOf(stream: ServerHttp2Stream, maxBytes: number): Promise<Buffer> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const part of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    length += part.length;
    if (length > maxBytes) throw new Error("the browser has sent too much");
    parts.push(part);
  }
  return Buffer.concat(parts);
}

export type RequestHandler = (request: PageRequest, body: Buffer) => Promise<Served>;

/** The shard's end of a connection to a browser. See crds/rendering.ts. What comes over it is not trusted. */
export class BrowserLink {
  /** Resolves when the browser has a tab for it. Rejects with the cause if it will have none. */
  readonly free: Promise<void>;
  private readonly socket: Socket;
  private readonly orderStream = Promise.withResolvers<ServerHttp2Stream>();
  private readonly result = Promise.withResolvers<RenderResult | undefined>();
  private onRequest: RequestHandler | undefined;

  constructor(address: NetConnectOpts) {
    const socket = connect({ ...address, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
    this.socket = socket;
    socket.on("error", (error) => this.orderStream.reject(error)).once("close", () => this.close());
    once(socket, "connect", { signal: AbortSignal.timeout(CONNECT_MS) }).then(
      () => this.serve(),
      () => this.close("it does not take the connection"),
    );
    this.free = this.orderStream.promise.then(() => undefined);
  }

  /** Gives nothing if the connection ends first. */
  async render(order: RenderOrder, onRequest: RequestHandler): Promise<RenderResult | undefined> {
    const stream = await this.orderStream.promise;
    this.onRequest = onRequest;
    if (stream.destroyed || stream.closed) return undefined;
    // Or a page on a lost node would pass for hung, and not be rendered again. No ping is answered before it has a tab.
    if (stream.session) whenSilent(stream.session, () => this.close());
    stream.respond({ ":status": 200 });
    stream.end(JSON.stringify(order));
    return this.result.promise;
  }

  close(cause = "it has closed the connection"): void {
    this.orderStream.reject(new Error(cause));
    this.result.resolve(undefined);
    this.socket.destroy();
  }

  private serve(): void {
    if (this.socket.destroyed) return;
    const session = performServerHandshake(this.socket, {
      maxSessionMemory: 200,
      settings: { maxConcurrentStreams: 2000 },
    });
    session.on("error", () => this.close()).on("close", () => this.close());
    session.on("stream", (stream, headers) => {
      stream.on("error", () => undefined);
      this.route(stream, headers).catch((error: unknown) => {
        if (headers[":path"] === RENDER_PATHS.request) stream.close(constants.NGHTTP2_CANCEL);
        else this.close(messageOf(error));
      });
    });
  }

  private async route(stream: ServerHttp2Stream, headers: IncomingHttpHeaders): Promise<void> {
    switch (headers[":path"]) {
      case RENDER_PATHS.order:
        return this.orderStream.resolve(stream.resume());
      case RENDER_PATHS.request:
        return this.answer(stream, pageRequestSchema.parse(decodeHead(headers[HEAD_HEADER])));
      case RENDER_PATHS.result: {
        const text = (await bodyOf(stream, MAX_RESULT_BYTES)).toString();
        return this.result.resolve(renderResultSchema.parse(JSON.parse(text)));
      }
      case RENDER_PATHS.failure:
        return this.close(printable((await bodyOf(stream, 10_000)).toString(), 1000));
      default:
        return this.close("it is of another release");
    }
  }

  private async answer(stream: ServerHttp2Stream, request: PageRequest): Promise<void> {
    const sent = await bodyOf(stream, MAX_BODY_BYTES + 1);
    if (!this.onRequest) throw new Error("there is no order");
    const { body, ...reply } = await this.onRequest(request, sent);
    stream.respond({ ":status": 200, [HEAD_HEADER]: encodeHead(reply) }, { endStream: !body });
    if (body) await pipeline(body, stream);
  }
}
