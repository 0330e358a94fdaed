import { setImmediate as nextTurn } from "node:timers/promises";
import { messageOf } from "../../crds/input-error.ts";
import type { Settings } from "../../crds/settings.ts";
import type { Bytes } from "../commit/appended-files.ts";
import type { Timing } from "../frontier/politeness.ts";
import { Status } from "../uri/status-codes.ts";
import { originOf, targetOf } from "../uri/url-parts.ts";
import { Connection } from "./connection.ts";
import { Recording } from "./recording.ts";
import type { ReplyHead } from "./reply-head.ts";
import { ReplyReader } from "./reply-reader.ts";

const MAX_IDLE_CONNECTIONS = 5000;

export interface HttpRequest {
  url: string;
  /** Names and values in turn. */
  headers: string[];
  /** The addresses that may be connected to. */
  addresses: string[];
  limits: Pick<Settings["fetch"], "timeout" | "idleTimeout" | "maxLength">;
}

export interface Reply {
  head: ReplyHead;
  /** The head and the body as they were received. */
  wire: Bytes;
  headLength: number;
  chunked: boolean;
  address: string;
  timing: Timing;
  /** Why the body is not whole: our limits, a server that fell silent, or one that hung up. */
  cut?: "lenTrunc" | "timeTrunc" | "stalled" | "disconnectTrunc";
}

export interface FetchFailure {
  status: number;
  cause: string;
  timing: Timing;
  notes?: string[];
}

/** What stopped the reading. */
type Stop = "ended" | "closed" | "timeout" | "idle" | Error;

function readReply(connection: Connection, request: HttpRequest, reader: ReplyReader, to: Recording): Promise<Stop> {
  return new Promise((resolve) => {
    const stop = (why: Stop): void => {
      clearTimeout(deadline);
      clearTimeout(idle);
      connection.endRequest();
      connection.socket.resume();
      resolve(why);
    };
    const deadline = setTimeout(stop, request.limits.timeout, "timeout");
    // Time spent waiting for our own disk is not the server's silence.
    const idle = setTimeout(() => (to.full ? idle.refresh() : stop("idle")), request.limits.idleTimeout);
    to.onRoom = () => (to.failed ? stop("closed") : connection.socket.resume());
    connection.request(targetOf(request.url), request.headers, {
      onData(bytes) {
        idle.refresh();
        reader.push(bytes);
        if (reader.end) stop("ended");
        else if (to.full) connection.socket.pause();
      },
      onClose(error) {
        reader.close();
        stop(error ?? "closed");
      },
    });
  });
}

function failureOf(stop: Stop, connected: boolean): Omit<FetchFailure, "timing"> {
  const cause = stop instanceof Error ? messageOf(stop) : undefined;
  if (!connected) return { status: Status.ConnectFailed, cause: `cannot connect: ${cause ?? "timed out"}` };
  if (stop === "timeout" || stop === "idle")
    return { status: Status.Timeout, cause: "the server did not reply in time" };
  if (stop === "ended") return { status: Status.ConnectionLost, cause: "the head is too long", notes: ["headerTrunc"] };
  return { status: Status.ConnectionLost, cause: `the server hung up without a reply${cause ? `: ${cause}` : ""}` };
}

function cutOf(stop: Stop, reader: ReplyReader): Reply["cut"] {
  if (reader.end) return reader.end === "complete" ? undefined : "lenTrunc";
  if (stop === "timeout") return "timeTrunc";
  if (stop === "idle") return "stalled";
  return stop === "closed" && reader.endsAtClose ? undefined : "disconnectTrunc";
}

/** Fetches over kept-alive connections, of which there is at most one to an origin. */
export class HttpFetcher {
  private readonly spoolFolder: string;
  /** By origin, longest idle first. */
  private readonly idle = new Map<string, Connection>();
  private readonly busy = new Set<Connection>();

  constructor(spoolFolder: string) {
    this.spoolFolder = spoolFolder;
  }

  /** Rejects only when the disk fails. */
  async fetch(request: HttpRequest, abandoned: AbortSignal): Promise<Reply | FetchFailure> {
    const origin = originOf(request.url);
    const kept = this.takeIdle(origin, request.addresses);
    const connection = kept ?? new Connection(origin, request.addresses, (closed) => this.forget(origin, closed));
    const recording = new Recording(this.spoolFolder);
    const reader = new ReplyReader(request.limits.maxLength, (bytes) => recording.write(bytes));

    const start = Date.now();
    this.busy.add(connection);
    const stop = await readReply(connection, request, reader, recording);
    const timing = { start, end: Date.now() };
    // undici reads the same bytes a moment later, and only then is it known whether the connection can be kept.
    if (reader.end === "complete" && !connection.usable) await nextTurn();
    this.busy.delete(connection);
    if (reader.end === "complete" && !reader.overran && connection.usable) this.keep(origin, connection);
    else connection.close();

    const wire = await recording.finish();
    const { head, headLength, framing } = reader;
    // A kept connection may have been closing, or have held the last reply's leftovers. That is not this URI's fault.
    const stale = kept && headLength === 0 && stop !== "timeout" && stop !== "idle";
    if (stale && !abandoned.aborted) return this.fetch(request, abandoned);
    if (!head) return { ...failureOf(stop, connection.address !== ""), timing };
    const { address } = connection;
    return { head, wire, headLength, chunked: framing === "chunked", address, timing, cut: cutOf(stop, reader) };
  }

  /** Closes every connection. Fetches under way end as if the server had hung up. */
  disconnect(): void {
    for (const connection of [...this.idle.values(), ...this.busy]) connection.close();
    this.idle.clear();
  }

  private takeIdle(origin: string, addresses: string[]): Connection | undefined {
    const connection = this.idle.get(origin);
    this.idle.delete(origin);
    if (connection?.usable && addresses.includes(connection.address)) return connection;
    connection?.close();
    return undefined;
  }

  private keep(origin: string, connection: Connection): void {
    this.idle.set(origin, connection);
    if (this.idle.size <= MAX_IDLE_CONNECTIONS) return;
    const [oldest = ""] = this.idle.keys();
    this.takeIdle(oldest, []);
  }

  private forget(origin: string, connection: Connection): void {
    if (this.idle.get(origin) === connection) this.idle.delete(origin);
  }
}
