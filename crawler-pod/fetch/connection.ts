import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import { Client } from "undici";

const KEEP_ALIVE_MS = 30_000;

export interface Message {
  /** The path and the query, or for a proxy the whole URL. */
  target: string;
  /** Names and values in turn. */
  headers: string[];
  /** Makes it a POST. */
  body?: string | Buffer;
}

/** Whoever is reading the current reply. */
export interface Listener {
  /** The bytes are only lent. */
  onData(bytes: Buffer): void;
  onClose(error?: Error): void;
}

/**
 * A socket whose bytes go both to a listener and to undici. undici writes the requests and keeps the connection
 * alive. It never holds the socket itself, so when it refuses a sloppy reply the listener still reads to the end;
 * the connection is then not used again.
 */
export class Connection {
  readonly socket: Socket;
  /** The last request, as it was written. */
  sent = "";
  private readonly client: Client;
  private readonly tap: Duplex;
  private listener: Listener | undefined;
  private replyWasValid = false;
  private error: Error | undefined;

  constructor(origin: string, socket: Socket, onClosed: (connection: Connection) => void) {
    this.socket = socket;
    this.tap = new Duplex({
      read: () => undefined,
      write: (bytes: Buffer, _encoding, done) => {
        this.sent += bytes.toString("latin1");
        socket.write(bytes);
        done();
      },
    });
    this.tap.on("error", () => undefined).on("close", () => this.listener ?? this.close());
    socket.on("data", (bytes: Buffer) => {
      if (!this.listener) return this.close();
      this.showToClient(bytes);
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

  request({ target, headers, body }: Message, listener: Listener): void {
    this.listener = listener;
    this.replyWasValid = false;
    this.sent = "";
    let sent = false;
    this.client.dispatch(
      { method: body === undefined ? "GET" : "POST", path: target, headers, body },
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

  /**
   * undici has to read them at once, before they are overwritten. That it does so on "readable", and takes a plain
   * Duplex for a socket, is not in its documentation, so package.json pins the exact version.
   */
  private showToClient(bytes: Buffer): void {
    const { tap } = this;
    if (tap.destroyed) return;
    tap.push(bytes);
    tap.emit("readable");
    if (tap.readableLength > 0) tap.destroy();
  }
}
