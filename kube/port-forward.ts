import type { ClientRequest, ClientRequestArgs } from "node:http";
import { Duplex } from "node:stream";
import { WebSocket } from "ws";
import { Agent } from "../crds/node-http.ts";
import { printable } from "../crds/values/input-error.ts";
import type { ApiConnection } from "./api-connection.ts";
import { ApiError, errorFrom } from "./api-error.ts";
import type { ConnectionOptions } from "./credentials.ts";
import type { AgentRequestOptions } from "./server-agent.ts";

/** The kubelet's own, which every API server passes on. kubectl's SPDY in a WebSocket is on only from 1.31. */
const PROTOCOL = "v4.channel.k8s.io";
/** The other channel has errors. */
const DATA_CHANNEL = 0;
/** Each channel begins with the port's number. */
const PORT_BYTES = 2;
/** Well under the 5 s for which a pod keeps a connection. */
const IDLE_MS = 2000;

/** One connection to a pod's port. The library's PortForward has no back-pressure, and would buffer whole archives. */
class ForwardedSocket extends Duplex {
  private readonly webSocket: WebSocket;
  private readonly begun = new Set<number>();
  /** From then on an error is left to the close that follows it, so that bytes not yet read are kept. */
  private hasAnswered = false;

  constructor(webSocket: WebSocket) {
    super({ allowHalfOpen: false });
    this.webSocket = webSocket;
    // Until there is a reader: a refusal can come with the handshake, before a request listens for errors.
    webSocket.pause();
    webSocket.on("message", (message: Buffer) => this.receive(message));
    // A `close` follows, and the HTTP parser knows whether an answer was cut short.
    webSocket.on("error", () => undefined);
    webSocket.on("close", () => this.push(null));
  }

  /** An agent calls this on a socket that it uses again. */
  ref(): this {
    return this;
  }

  override _read(): void {
    this.webSocket.resume();
  }

  override _write(chunk: Buffer, _encoding: string, done: (error?: Error | null) => void): void {
    // A write to a closed tunnel is not the cause. That comes on the error channel, or as the end of the data.
    this.webSocket.send(Buffer.concat([Buffer.of(DATA_CHANNEL), chunk]), () => done());
  }

  override _final(done: () => void): void {
    this.webSocket.close();
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.webSocket.terminate();
    done(error);
  }

  private receive(message: Buffer): void {
    const [channel = DATA_CHANNEL] = message;
    const bytes = message.subarray(this.begun.has(channel) ? 1 : 1 + PORT_BYTES);
    this.begun.add(channel);
    if (bytes.length === 0) return;
    if (channel === DATA_CHANNEL) {
      this.hasAnswered = true;
      if (!this.push(bytes)) this.webSocket.pause();
    } else if (!this.hasAnswered) this.destroy(new ApiError(503, printable(bytes.toString(), 1000)));
  }
}

function upgrade(url: string, options: ConnectionOptions, signal: AbortSignal | undefined): Promise<ForwardedSocket> {
  signal?.throwIfAborted();
  const all: AgentRequestOptions = { ...options, connectSignal: signal };
  const webSocket = new WebSocket(url, PROTOCOL, { ...(all as ClientRequestArgs), perMessageDeflate: false });
  const abort = (): void => webSocket.terminate();
  signal?.addEventListener("abort", abort);
  return new Promise<ForwardedSocket>((resolve, reject) => {
    webSocket.on("error", reject);
    webSocket.on("open", () => resolve(new ForwardedSocket(webSocket)));
    webSocket.on("unexpected-response", (_, response) => void errorFrom(response).then(reject).finally(abort));
  }).finally(() => signal?.removeEventListener("abort", abort));
}

/** Makes HTTP connections to one pod by port-forward, and keeps them briefly, since each takes several round trips. */
export class PortForwardAgent extends Agent {
  private readonly connection: ApiConnection;
  private readonly path: string;
  private readonly idleTimers = new WeakMap<Duplex, NodeJS.Timeout>();

  constructor(connection: ApiConnection, podPath: string, port: number, keepAlive: boolean) {
    super({ keepAlive });
    this.connection = connection;
    this.path = `${podPath}/portforward?ports=${port}`;
  }

  override createConnection(
    { connectSignal: signal }: AgentRequestOptions,
    done: (error: Error | null, socket: Duplex) => void,
  ): undefined {
    const { closed } = this.connection;
    this.connection
      .send("GET", this.path, signal, (url, options) => upgrade(url, options, signal))
      .then(
        (socket) => {
          // The API server's agent no longer knows of a socket that has been upgraded.
          const destroy = (): void => void socket.destroy();
          closed.addEventListener("abort", destroy);
          socket.once("close", () => closed.removeEventListener("abort", destroy));
          done(null, socket);
        },
        (error: Error) => done(error, undefined as never),
      );
  }

  override keepSocketAlive(socket: Duplex): boolean {
    this.idleTimers.set(socket, setTimeout(() => socket.destroy(), IDLE_MS).unref());
    return true;
  }

  override reuseSocket(socket: Duplex, request: ClientRequest): void {
    clearTimeout(this.idleTimers.get(socket));
    super.reuseSocket(socket, request);
  }
}
