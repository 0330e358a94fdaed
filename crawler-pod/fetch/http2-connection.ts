import { type ClientHttp2Session, type ClientHttp2Stream, connect, constants } from "node:http2";
import type { Socket } from "node:net";
import { STATUS_CODES } from "../../crds/node-http.ts";
import { type Message, requestText } from "../http/request-head.ts";
import type { Connection, Listener } from "./connection.ts";
import { MAX_HEAD_BYTES } from "./reply-reader.ts";

/** What a server may send ahead. The protocol's default of 64 KiB would slow a distant download. */
const WINDOW_BYTES = 1 << 20;

const SESSION_OPTIONS = {
  settings: { enablePush: false, initialWindowSize: WINDOW_BYTES, maxHeaderListSize: MAX_HEAD_BYTES },
  maxHeaderListPairs: 4096,
  // Or a header whose value ends in a space would be left out of the record.
  strictFieldWhitespaceValidation: false,
};

/** `fields` are names and values in turn, in the order in which they came. */
function headOf(status: number, fields: string[]): Buffer {
  let head = `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ""}\r\n`;
  for (let index = 0; index < fields.length; index += 2)
    if (fields[index] !== ":status") head += `${fields[index]}: ${fields[index + 1]}\r\n`;
  return Buffer.from(`${head}\r\n`, "latin1");
}

function fieldsOf({ host, target, headers, body }: Message): Record<string, string> {
  const method = body === undefined ? "GET" : "POST";
  const fields = [
    [":method", method],
    [":authority", host],
    [":scheme", "https"],
    [":path", target],
  ];
  for (let index = 0; index < headers.length; index += 2) fields.push(headers.slice(index, index + 2));
  if (body !== undefined) fields.push(["content-length", String(Buffer.byteLength(body))]);
  return Object.fromEntries(fields) as Record<string, string>;
}

/**
 * Shows its listener each reply as HTTP/1.1 would have brought it. It uses Node's streams directly: undici joins
 * repeated headers, and takes a reply that the server has cancelled halfway for a whole one.
 */
export class Http2Connection implements Connection {
  readonly protocol = "h2";
  sent = "";
  private readonly socket: Socket;
  private readonly session: ClientHttp2Session;
  private stream: ClientHttp2Stream | undefined;
  private listener: Listener | undefined;

  constructor(origin: string, socket: Socket) {
    this.socket = socket;
    this.session = connect(origin, { ...SESSION_OPTIONS, createConnection: () => socket });
    this.session.on("error", (error: Error) => this.fail(error));
    this.session.once("connect", () => this.session.destroyed || this.session.setLocalWindowSize(WINDOW_BYTES));
  }

  get usable(): boolean {
    return !this.session.closed && !this.session.destroyed;
  }

  request(message: Message, listener: Listener): void {
    // The last reply may have had its whole length and not yet its end.
    this.stream?.close(constants.NGHTTP2_CANCEL);
    this.listener = listener;
    try {
      this.sent = requestText(message);
      this.stream = this.session.request(fieldsOf(message), { endStream: message.body === undefined });
      this.passOn(this.stream);
      if (message.body !== undefined) this.stream.end(message.body);
    } catch (error) {
      this.fail(error as Error);
    }
  }

  pause(): void {
    this.stream?.pause();
  }

  resume(): void {
    this.stream?.resume();
  }

  endRequest(): void {
    this.listener = undefined;
    this.resume();
  }

  close(): void {
    this.fail(new Error("the connection was closed"));
  }

  private passOn(stream: ClientHttp2Stream): void {
    const listener = (): Listener | undefined => (this.stream === stream ? this.listener : undefined);
    const cutOff = (): void => listener()?.onClose(new Error(`the HTTP/2 stream ended with code ${stream.rstCode}`));
    stream.on("response", (headers, _flags, fields: string[]) =>
      listener()?.onData(headOf(Number(headers[":status"]), fields)),
    );
    stream.on("data", (bytes: Buffer) => (listener() ? this.listener?.onData(bytes) : this.close()));
    // A stream that is cancelled, or loses its connection, has an `end` too.
    stream.on("end", () => (stream.rstCode || stream.destroyed ? cutOff() : listener()?.onClose()));
    stream.on("error", (error: Error) => listener()?.onClose(error));
    stream.on("close", cutOff);
  }

  private fail(error: Error): void {
    this.listener?.onClose(error);
    this.session.destroy();
    this.socket.destroy();
  }
}
