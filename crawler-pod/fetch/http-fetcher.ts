import { messageOf } from "../../crds/values/input-error.ts";
import type { FailureCause, FetchResult, Request } from "../http/reply.ts";
import { CAPACITY } from "../limits/capacity.ts";
import { Status } from "../uri/status-codes.ts";
import { originOf, targetOf } from "../uri/url-parts.ts";
import { Connection, type Message } from "./connection.ts";
import { dial, ProxyFault, type Route } from "./dial.ts";
import { readReply, type Stop } from "./read-reply.ts";
import { discard, Recording } from "./recording.ts";

export type HttpRequest = Request & Route & Omit<Message, "target">;

interface OpenConnection {
  connection: Connection;
  address: string;
  route: Route;
}

type Dialled = { kind: "open"; open: OpenConnection } | { kind: "failure"; failure: FailureCause };

function failureOf(stop: Stop): FailureCause {
  if (stop === "timeout" || stop === "idle")
    return { status: Status.Timeout, cause: "the server did not reply in time" };
  if (stop === "ended") return { status: Status.ConnectionLost, cause: "the head is too long", notes: ["headerTrunc"] };
  const cause = stop instanceof Error ? `: ${messageOf(stop)}` : "";
  return { status: Status.ConnectionLost, cause: `the server hung up without a reply${cause}` };
}

function failureToConnect(error: unknown): FailureCause {
  const cause = `cannot connect: ${(error as Error).name === "AbortError" ? "timed out" : messageOf(error)}`;
  return { status: Status.ConnectFailed, cause, ...(error instanceof ProxyFault && { alert: true }) };
}

function messageFor({ url, headers, body, proxy }: HttpRequest): Message {
  if (!proxy || url.startsWith("https:")) return { target: targetOf(url), headers, body };
  return {
    target: url,
    headers: proxy.authorization ? [...headers, "Proxy-Authorization", proxy.authorization] : headers,
    body,
  };
}

function serves({ connection, address, route }: OpenConnection, { addresses, tls, proxy }: Route): boolean {
  return (
    connection.usable &&
    route.tls === tls &&
    route.proxy?.url === proxy?.url &&
    (!!proxy || addresses.includes(address))
  );
}

/** Fetches over kept-alive connections, of which there is at most one to an origin. */
export class HttpFetcher {
  private readonly spoolFolder: string;
  /** By origin, longest idle first. */
  private readonly idle = new Map<string, OpenConnection>();
  /** By the signal of each fetch. */
  private readonly busy = new Map<AbortSignal, { close(): void }>();

  constructor(spoolFolder: string) {
    this.spoolFolder = spoolFolder;
  }

  get idleConnections(): number {
    return this.idle.size;
  }

  /** Rejects only when the disk fails. */
  async fetch(request: HttpRequest, abandoned: AbortSignal): Promise<FetchResult> {
    const origin = originOf(request.url);
    const start = Date.now();
    const kept = abandoned.aborted ? undefined : this.takeIdle(origin, request);
    const dialled: Dialled = kept ? { kind: "open", open: kept } : await this.open(origin, request, abandoned);
    if (dialled.kind === "failure") return { kind: "failure", ...dialled.failure, timing: { start, end: Date.now() } };
    const { connection, address } = dialled.open;
    const recording = new Recording(this.spoolFolder);

    this.busy.set(abandoned, connection);
    const { stop, reader, cut } = await readReply(connection, messageFor(request), request, start, recording);
    const timing = { start, end: Date.now() };
    const { sent } = connection;
    this.busy.delete(abandoned);
    if (reader.end === "complete" && !reader.overran && connection.usable) this.keep(origin, dialled.open);
    else connection.close();

    const wire = await recording.finish();
    const { head, headLength, framing } = reader;
    // A kept connection may have been closing, or have held the last reply's leftovers. That is not this URI's fault.
    const stale = kept && headLength === 0 && stop !== "timeout" && stop !== "idle";
    if (stale && !abandoned.aborted) return this.fetch(request, abandoned);
    if (!head) return { kind: "failure", ...failureOf(stop), timing };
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
    };
  }

  /** Ends a fetch as if the server had hung up. */
  cutOff(abandoned: AbortSignal): void {
    this.busy.get(abandoned)?.close();
  }

  closeIdle(): void {
    for (const { connection } of this.idle.values()) connection.close();
    this.idle.clear();
  }

  private async open(
    origin: string,
    { url, addresses, tls, proxy, limits }: HttpRequest,
    abandoned: AbortSignal,
  ): Promise<Dialled> {
    const route = { url, addresses, tls, proxy };
    const givingUp = new AbortController();
    const dialling = { close: (): void => givingUp.abort() };
    const timer = setTimeout(dialling.close, Math.min(limits.timeout, limits.idleTimeout));
    this.busy.set(abandoned, dialling);
    try {
      abandoned.throwIfAborted();
      const { socket, address } = await dial(route, givingUp.signal);
      const connection = new Connection(origin, socket, (closed) => this.forget(origin, closed));
      return { kind: "open", open: { route, address, connection } };
    } catch (error) {
      return { kind: "failure", failure: failureToConnect(error) };
    } finally {
      clearTimeout(timer);
      this.busy.delete(abandoned);
    }
  }

  private takeIdle(origin: string, route?: Route): OpenConnection | undefined {
    const pooled = this.idle.get(origin);
    this.idle.delete(origin);
    if (pooled && route && serves(pooled, route)) return pooled;
    pooled?.connection.close();
    return undefined;
  }

  private keep(origin: string, pooled: OpenConnection): void {
    this.idle.set(origin, pooled);
    if (this.idle.size <= CAPACITY.idleConnections) return;
    const [oldest = ""] = this.idle.keys();
    this.takeIdle(oldest);
  }

  private forget(origin: string, connection: Connection): void {
    if (this.idle.get(origin)?.connection === connection) this.idle.delete(origin);
  }
}
