import { connect, isIP, type LookupFunction, type Socket } from "node:net";
import { Duplex } from "node:stream";
import { connect as connectTls, createSecureContext } from "node:tls";
import { Client } from "undici";
import { literalAddress } from "../uri/url-parts.ts";

const KEEP_ALIVE_MS = 30_000;

const secureContext = createSecureContext();

/** Whoever is reading the current reply. */
export interface Listener {
  onData(bytes: Buffer): void;
  onClose(error?: Error): void;
}

function openSocket(origin: URL, addresses: string[]): Socket {
  const literal = literalAddress(origin.hostname);
  // The socket is offered only addresses that the guard has passed, so no second lookup can lead elsewhere.
  const lookup: LookupFunction = (_host, _options, callback) => {
    const found = addresses.map((address) => ({ address, family: isIP(address) }));
    process.nextTick(callback, null, found);
  };
  const options = { host: literal ?? origin.hostname, lookup, autoSelectFamily: true, noDelay: true };
  if (origin.protocol === "http:") return connect({ ...options, port: Number(origin.port || 80) });
  return connectTls({
    ...options,
    port: Number(origin.port || 443),
    servername: literal ? undefined : origin.hostname,
    secureContext,
    ALPNProtocols: ["http/1.1"],
    // As in Heritrix: a site with an expired certificate is often the one most in need of archiving.
    rejectUnauthorized: false,
  });
}

/**
 * A socket whose bytes go both to a listener and to undici. undici writes the requests and keeps the connection
 * alive. It never holds the socket itself, so when it refuses a sloppy reply the listener still reads to the end;
 * the connection is then not used again.
 */
export class Connection {
  readonly socket: Socket;
  /** Empty until connected. */
  address = "";
  private readonly client: Client;
  private readonly tap: Duplex;
  private listener: Listener | undefined;
  private replyWasValid = false;
  private error: Error | undefined;

  constructor(origin: string, addresses: string[], onClosed: (connection: Connection) => void) {
    const url = new URL(origin);
    const socket = (this.socket = openSocket(url, addresses));
    this.tap = new Duplex({
      read: () => undefined,
      write: (bytes: Buffer, _encoding, done) => {
        socket.write(bytes);
        done();
      },
    });
    this.tap.on("error", () => undefined).on("close", () => this.listener ?? this.close());
    socket.once(url.protocol === "http:" ? "connect" : "secureConnect", () => {
      this.address = socket.remoteAddress ?? "";
    });
    socket.on("data", (bytes: Buffer) => {
      if (!this.listener) return this.close();
      if (!this.tap.destroyed) this.tap.push(bytes);
      this.listener.onData(bytes);
    });
    socket.on("error", (error) => (this.error = error));
    socket.on("close", () => {
      this.listener?.onClose(this.error);
      this.close();
      onClosed(this);
    });
    this.client = new Client(origin, {
      connect: (_options, callback) => {
        if (this.tap.destroyed) process.nextTick(callback, new Error("the connection is closed"), null);
        else process.nextTick(callback, null, this.tap);
      },
      // The fetch keeps its own times.
      headersTimeout: 0,
      bodyTimeout: 0,
      keepAliveTimeout: KEEP_ALIVE_MS,
      keepAliveMaxTimeout: KEEP_ALIVE_MS,
    });
  }

  get usable(): boolean {
    return this.replyWasValid && !this.tap.destroyed && !this.socket.destroyed;
  }

  request(target: string, headers: string[], listener: Listener): void {
    this.listener = listener;
    this.replyWasValid = false;
    let sent = false;
    this.client.dispatch(
      { method: "GET", path: target, headers },
      {
        onRequestStart: () => (sent = true),
        onResponseStart: () => undefined,
        onResponseData: () => undefined,
        onResponseEnd: () => (this.replyWasValid = true),
        onResponseError: (_controller, error) => {
          if (!sent) this.socket.destroy(error);
        },
      },
    );
  }

  /** The listener has all that it wants. */
  endRequest(): void {
    this.listener = undefined;
  }

  close(): void {
    this.socket.destroy();
    void this.client.destroy();
  }
}
