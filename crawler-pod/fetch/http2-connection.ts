import { type ClientHttp2Session, type ClientHttp2Stream, connect, constants } from "node:http2";
import type { Socket } from "node:net";
import { STATUS_CODES } from "../../crds/node-http.ts";
import { type Message, requestText } from "../http/request-text.ts";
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
 * Says whether the server has ended the stream. Node gives one that was reset halfway an `end` too, and with the code
 * NO_ERROR the two differ only in that it has closed that one first.
 */
function watchForEnd(stream: ClientHttp2Stream): () => boolean {
  const push = stream.push.bind(stream);
  let ended = false;
  stream.push = (bytes: Buffer | null): boolean => {
    ended ||= bytes === null && !stream.closed && !stream.destroyed;
    return push(bytes);
  };
  return () => ended;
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
    // Its stream is told of an error too.
    this.session.on("error", () => socket.destroy());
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
      listener.onClose(error as Error);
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
    this.listener?.onClose(new Error("the connection was closed"));
    this.session.destroy();
    this.socket.destroy();
  }

  private passOn(stream: ClientHttp2Stream): void {
    const listener = (): Listener | undefined => (this.stream === stream ? this.listener : undefined);
    const wasEnded = watchForEnd(stream);
    const finish = (error?: Error): void => {
      // A paused stream still holds bytes when its connection closes.
      stream.removeAllListeners("data");
      while (listener() && stream.readableLength > 0) listener()?.onData(stream.read() as Buffer);
      const cause = error ?? new Error(`the HTTP/2 stream was reset with code ${stream.rstCode}`);
      listener()?.onClose(wasEnded() ? undefined : cause);
    };
    stream.on("response", (headers, _flags, fields: string[]) =>
      listener()?.onData(headOf(Number(headers[":status"]), fields)),
    );
    stream.on("data", (bytes: Buffer) => (listener() ? listener()?.onData(bytes) : this.close()));
    stream.on("end", finish).on("error", finish).on("close", finish);
  }
}
