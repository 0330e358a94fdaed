import type { Socket } from "node:net";
import { type Message, requestText } from "../http/request-text.ts";
import type { Connection, Listener } from "./connection.ts";

/** Passes on the bytes as they come. Node's and undici's parsers refuse sloppy replies that browsers show. */
export class Http1Connection implements Connection {
  sent = "";
  private readonly socket: Socket;
  private listener: Listener | undefined;
  private error: Error | undefined;

  constructor(socket: Socket) {
    this.socket = socket;
    socket.on("data", (bytes: Buffer) => (this.listener ? this.listener.onData(bytes) : this.close()));
    socket.on("error", (error) => (this.error = error));
    socket.on("close", () => this.listener?.onClose(this.error));
  }

  get usable(): boolean {
    return this.socket.writable;
  }

  request(message: Message, listener: Listener): void {
    this.listener = listener;
    try {
      this.sent = requestText(message, "connection: keep-alive\r\n");
      this.socket.write(this.sent, "latin1");
    } catch (error) {
      this.socket.destroy(error as Error);
    }
  }

  pause(): void {
    this.socket.pause();
  }

  resume(): void {
    this.socket.resume();
  }

  endRequest(): void {
    this.listener = undefined;
    this.resume();
  }

  close(): void {
    this.socket.destroy();
  }
}
