import { type ClientHttp2Session, type ClientHttp2Stream, connect, type IncomingHttpHeaders } from "node:http2";
import type { Socket } from "node:net";
import { json } from "node:stream/consumers";
import { whenSilent } from "../crds/heartbeat.ts";
import {
  decodeHead,
  encodeHead,
  HEAD_HEADER,
  type PageReply,
  RENDER_PATHS,
  type RenderOrder,
  renderOrderSchema,
  type RenderResult,
} from "../crds/rendering.ts";
import type { Answerer } from "./tab-proxy.ts";

/** A connection that says nothing, such as a probe's, must not keep a tab. */
const ORDER_MS = 30_000;

/** The browser's end of a connection that a shard has opened. See crds/rendering.ts. */
export class ShardLink {
  private readonly session: ClientHttp2Session;
  private readonly closing = new AbortController();

  constructor(socket: Socket) {
    this.session = connect("http://shard", { createConnection: () => socket, maxSessionMemory: 200 });
    this.session.on("error", () => undefined).on("close", () => this.closing.abort());
    socket.once("close", () => this.close());
    // A shard on a lost node must not keep tabs from the others.
    whenSilent(this.session, () => this.close());
  }

  get closed(): AbortSignal {
    return this.closing.signal;
  }

  async order(): Promise<RenderOrder> {
    const { stream } = await this.post(RENDER_PATHS.order, "", {}, AbortSignal.timeout(ORDER_MS));
    return renderOrderSchema.parse(await json(stream));
  }

  readonly answer: Answerer = async (request, body, dropped) => {
    const { stream, headers } = await this.post(
      RENDER_PATHS.request,
      body,
      { [HEAD_HEADER]: encodeHead(request) },
      dropped,
    );
    return { ...(decodeHead(headers[HEAD_HEADER]) as PageReply), body: stream };
  };

  async report(result: RenderResult): Promise<void> {
    await this.post(RENDER_PATHS.result, JSON.stringify(result));
  }

  async reportFailure(cause: string): Promise<void> {
    await this.post(RENDER_PATHS.failure, cause);
  }

  close(): void {
    this.closing.abort();
    this.session.destroy();
  }

  private async post(
    path: string,
    body: string | Buffer,
    more: object = {},
    signal?: AbortSignal,
  ): Promise<{ stream: ClientHttp2Stream; headers: IncomingHttpHeaders }> {
    const stream = this.session.request({ ":method": "POST", ":path": path, ...more }, { signal });
    const headers = await new Promise<IncomingHttpHeaders>((resolve, reject) => {
      const onClose = (): void => reject(new Error("the shard has given no reply"));
      stream.on("error", reject).once("close", onClose).end(body);
      stream.once("response", (given) => {
        stream.off("close", onClose);
        resolve(given);
      });
    });
    return { stream, headers };
  }
}
