import type { TLSSocket } from "node:tls";
import { messageOf } from "../../crds/values/input-error.ts";
import { KEEP_ALIVE_MS } from "../http/keep-alive.ts";
import type { FailureCause, FetchResult, Request } from "../http/reply.ts";
import type { Message } from "../http/request-text.ts";
import type { Spool } from "../storage/spool.ts";
import { Status } from "../uri/status-codes.ts";
import { originOf, targetOf } from "../uri/url-parts.ts";
import type { Connection } from "./connection.ts";
import { dial, HandshakeFault, ProxyFault, type Route } from "./dial.ts";
import { Http1Connection } from "./http1-connection.ts";
import { Http2Connection } from "./http2-connection.ts";
import { IdleConnections, type OpenConnection } from "./idle-connections.ts";
import { type Reading, readReply, type Stop } from "./read-reply.ts";
import { discard, Recording } from "./recording.ts";

/** The addresses that one fetch tries after the first has accepted it and hung up. */
const FURTHER_ADDRESSES = 3;

export interface HttpRequest extends Request, Route, Pick<Message, "headers" | "body"> {
  /** The most connections to the server's address that are kept alive. */
  idlePerAddress?: number;
  /** It gets a new connection: one that was kept may be closing, and the request would have to be sent again. */
  once?: boolean;
}

/** `address` is set if a server accepted the connection there. */
type Dialled = { kind: "open"; open: OpenConnection } | { kind: "failure"; failure: FailureCause; address?: string };

function failureOf(stop: Stop): FailureCause {
  if (stop === "timeout" || stop === "idle")
    return { status: Status.Timeout, cause: "the server did not reply in time" };
  if (stop === "ended") return { status: Status.ConnectionLost, cause: "the head is too long", notes: ["headerTrunc"] };
  const cause = stop instanceof Error ? `: ${messageOf(stop)}` : "";
  return { status: Status.ConnectionLost, cause: `the server hung up without a reply${cause}` };
}

function failureToConnect(error: unknown): FailureCause {
  const cause = `cannot connect: ${(error as Error).name === "AbortError" ? "timed out" : messageOf(error)}`;
  return { status: Status.ConnectFailed, cause, ...(error instanceof ProxyFault && { ofProxy: true }) };
}

function messageFor({ url, headers, body, proxy }: HttpRequest): Message {
  const host = originOf(url).slice(url.indexOf("//") + 2);
  if (!proxy || url.startsWith("https:")) return { host, target: targetOf(url), headers, body };
  return {
    host,
    target: url,
    headers: proxy.authorization ? [...headers, "Proxy-Authorization", proxy.authorization] : headers,
    body,
  };
}

/** How long a connection may be kept after a reply. 0 is not at all. */
function idleMsAfter({ stop, reader }: Reading, { usable, protocol }: Connection): number {
  if (!usable || reader.overran) return 0;
  if (protocol === "h2") return reader.end === "complete" || stop === "closed" ? KEEP_ALIVE_MS : 0;
  return reader.end === "complete" ? reader.keepAliveMs : 0;
}

/** The request for the host's other addresses, if it has any and may be sent again. */
function forOtherAddresses(request: HttpRequest, failed: string | undefined): HttpRequest | undefined {
  if (failed === undefined || request.body !== undefined) return undefined;
  const addresses = request.addresses.filter((address) => address !== failed).slice(0, FURTHER_ADDRESSES);
  return addresses.length > 0 ? { ...request, addresses } : undefined;
}

/** Fetches over kept-alive connections. */
export class HttpFetcher {
  private readonly spool: Spool;
  private readonly idle = new IdleConnections();
  /** By the signal of each fetch. */
  private readonly busy = new Map<AbortSignal, { close(): void }>();

  constructor(spool: Spool) {
    this.spool = spool;
  }

  get idleConnections(): number {
    return this.idle.count;
  }

  /** Rejects only when the disk fails. */
  async fetch(request: HttpRequest, abandoned: AbortSignal): Promise<FetchResult> {
    const origin = originOf(request.url);
    const start = Date.now();
    const kept = abandoned.aborted || request.once ? undefined : this.idle.take(origin, request);
    const dialled: Dialled = kept ? { kind: "open", open: kept } : await this.open(origin, request, abandoned);
    if (dialled.kind === "failure") {
      const other = forOtherAddresses(request, dialled.address);
      if (other) return this.fetch(other, abandoned);
      return { kind: "failure", ...dialled.failure, timing: { start, end: Date.now() } };
    }
    const { connection, address } = dialled.open;
    const recording = new Recording(this.spool, request.formats);

    this.busy.set(abandoned, connection);
    const reading = await readReply(connection, messageFor(request), request, start, recording);
    const { stop, reader, cut } = reading;
    const timing = { start, end: Date.now() };
    const { sent, protocol } = connection;
    this.busy.delete(abandoned);
    const idleMs = idleMsAfter(reading, connection);
    if (idleMs > 0) this.idle.keep(origin, dialled.open, request.idlePerAddress ?? Infinity, idleMs);
    else connection.close();

    const wire = await recording.finish();
    const { head, headLength, framing } = reader;
    // A kept connection may have been closing, or have held the last reply's leftovers. That is not this URI's fault.
    const hungUp = headLength === 0 && stop !== "timeout" && stop !== "idle" && !abandoned.aborted;
    if (hungUp && kept) {
      await discard(wire);
      return this.fetch(request, abandoned);
    }
    // HTTP/2 has no room for a sloppy head, and some servers ask for HTTP/1.1 on certain paths.
    if (hungUp && protocol && request.body === undefined) {
      const result = await this.fetch({ ...request, http2: false }, abandoned);
      return result.kind === "reply" ? { ...result, http2Failed: true } : result;
    }
    const other = hungUp && !head && forOtherAddresses(request, address);
    if (other) return this.fetch(other, abandoned);
    if (!head) return { kind: "failure", ...failureOf(stop), timing };
    const noRoom = recording.noRoom(cut);
    if (noRoom) {
      await discard(wire);
      return { kind: "failure", ...noRoom, timing };
    }
    if (request.proxy && head.status === 407 && request.url.startsWith("http:")) {
      await discard(wire);
      return { kind: "failure", ...failureToConnect(new ProxyFault("the proxy answered 407")), timing };
    }
    return {
      kind: "reply",
      head,
      wire,
      headLength,
      chunked: framing === "chunked",
      address,
      timing,
      cut,
      request: sent,
      protocol,
    };
  }

  /** Ends a fetch as if the server had hung up. */
  cutOff(abandoned: AbortSignal): void {
    this.busy.get(abandoned)?.close();
  }

  closeIdle(): void {
    this.idle.closeAll();
  }

  private async open(
    origin: string,
    { url, addresses, tls, proxy, http2, limits }: HttpRequest,
    abandoned: AbortSignal,
  ): Promise<Dialled> {
    const route = { url, addresses, tls, proxy, http2 };
    const givingUp = new AbortController();
    const dialling = { close: (): void => givingUp.abort() };
    const timer = setTimeout(dialling.close, Math.min(limits.timeout, limits.idleTimeout));
    this.busy.set(abandoned, dialling);
    try {
      abandoned.throwIfAborted();
      const { socket, address } = await dial(route, givingUp.signal);
      const speaksHttp2 = (socket as TLSSocket).alpnProtocol === "h2";
      const connection = speaksHttp2 ? new Http2Connection(origin, socket) : new Http1Connection(socket);
      socket.on("close", () => this.idle.forget(origin, connection));
      return { kind: "open", open: { route, address, connection } };
    } catch (error) {
      const address = error instanceof HandshakeFault ? error.address : undefined;
      return { kind: "failure", failure: failureToConnect(error), address };
    } finally {
      clearTimeout(timer);
      this.busy.delete(abandoned);
    }
  }
}
