import type { Message } from "../http/request-text.ts";

/** Whoever is reading the current reply, as HTTP/1.1. */
export interface Listener {
  /** The bytes are only lent. */
  onData(bytes: Buffer): void;
  /** No more will come. */
  onClose(error?: Error): void;
}

/** A connection to a server, which carries one request at a time. */
export interface Connection {
  /** Unset for HTTP/1. */
  readonly protocol?: "h2";
  /** The last request, one character for each byte. */
  readonly sent: string;
  readonly usable: boolean;
  request(message: Message, listener: Listener): void;
  pause(): void;
  resume(): void;
  /** The listener has all that it wants. */
  endRequest(): void;
  close(): void;
}
