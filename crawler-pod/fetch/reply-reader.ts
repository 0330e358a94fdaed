import { ChunkDecoder } from "../http/chunk-decoder.ts";
import { keepAliveMs } from "../http/keep-alive.ts";
import { type Framing, framingOf, parseHead, type ReplyHead } from "../http/reply-head.ts";

/** For the head together with any interim replies before it. Chromium's limit is the same. */
export const MAX_HEAD_BYTES = 256 << 10;

/** Stray line ends that may come before a status line. */
const STATUS_LINE = /^[\r\n]{0,4}HTTP/i;
const MAY_BECOME_STATUS_LINE = /^[\r\n]{0,4}(H(TT?)?)?$/i;

/**
 * Finds where a reply's head and body end, in bytes that arrive in any pieces, as leniently as a browser does.
 * It changes no byte and holds on to no piece: what belongs to the reply is passed to `keep`.
 */
export class ReplyReader {
  head: ReplyHead | undefined;
  headLength = 0;
  framing: Framing = "close";
  /** Bytes after the head, framing included. */
  bodyLength = 0;
  /** Set when the reply has ended by its own account, or has passed a limit. */
  end: "complete" | "lenTrunc" | "headerTrunc" | undefined;
  /** Bytes came after the end, so the connection is out of step. */
  overran = false;
  /** How long its connection may be kept, once it is complete. */
  keepAliveMs = 0;

  /** Gives the most bytes of the body to take. */
  private readonly onHead: (head: ReplyHead) => number;
  private maxLength = 0;
  private readonly keep: (bytes: Buffer) => void;
  private readonly chunks = new ChunkDecoder();
  private early: Buffer[] = [];
  private earlyLength = 0;
  private interimLength = 0;
  /** The first and the last few characters of `early`, so that a head that trickles in is still read in linear time. */
  private opening = "";
  private tail = "";

  constructor(onHead: (head: ReplyHead) => number, keep: (bytes: Buffer) => void) {
    this.onHead = onHead;
    this.keep = keep;
  }

  /** Whether the server closing now would end the reply, and not cut it short. */
  get endsAtClose(): boolean {
    return this.framing === "close" || this.chunks.gaveUp;
  }

  push(bytes: Buffer): void {
    let rest = bytes;
    while (!this.head && !this.end && rest.length > 0) rest = this.readHead(rest);
    if (this.head && !this.end) this.readBody(rest);
    else if (rest.length > 0) this.overran = true;
  }

  /** The server has closed. A head that lacks only its blank line still counts. */
  close(): void {
    if (!this.head && !this.end && /^\s*HTTP\S* +[2-5]\d\d/i.test(this.opening)) this.takeHead();
  }

  /** Returns the bytes after the head. */
  private readHead(bytes: Buffer): Buffer {
    if (this.opening.length < 32) this.opening += bytes.toString("latin1", 0, 32);
    if (!STATUS_LINE.test(this.opening) && !MAY_BECOME_STATUS_LINE.test(this.opening)) {
      // HTTP/0.9 has no head at all.
      this.head = { status: 200, headers: [] };
      this.maxLength = this.onHead(this.head);
      return Buffer.concat([...this.early, bytes]);
    }
    const end = this.blankLineEnd(bytes);
    const part = bytes.subarray(0, end);
    this.early.push(end === undefined ? Buffer.from(part) : part);
    this.earlyLength += part.length;
    if (this.interimLength + this.earlyLength > MAX_HEAD_BYTES) this.end = "headerTrunc";
    else if (end !== undefined) this.takeHead();
    return bytes.subarray(part.length);
  }

  private blankLineEnd(bytes: Buffer): number | undefined {
    for (let start = 0; start < bytes.length; start += 1024) {
      const text = this.tail + bytes.toString("latin1", start, start + 1024);
      const match = /[^\r\n]\r{0,2}\n\r?\n/.exec(text);
      if (match) return start + match.index + match[0].length - this.tail.length;
      this.tail = text.slice(-5);
    }
    return undefined;
  }

  private takeHead(): void {
    const [first] = this.early;
    const bytes = first && this.early.length === 1 ? first : Buffer.concat(this.early);
    const text = bytes.toString("latin1");
    const head = parseHead(text);
    this.early = [];
    this.earlyLength = 0;
    this.opening = "";
    this.tail = "";
    // A record holds one reply: replay tools would take a 100 or a 103 for the page.
    if (head.status < 200 && head.status !== 101) {
      this.interimLength += bytes.length;
      return;
    }
    const own = bytes.subarray(bytes.findIndex((byte) => byte > 32));
    this.head = head;
    this.headLength = own.length;
    this.framing = framingOf(head);
    this.keepAliveMs = keepAliveMs(text, head);
    this.keep(own);
    this.maxLength = this.onHead(head);
    if (this.framing === 0) this.end = "complete";
    else if (this.maxLength === 0) this.end = "lenTrunc";
  }

  private readBody(bytes: Buffer): void {
    const { framing } = this;
    const allowed = bytes.subarray(0, this.maxLength - this.bodyLength);
    let length = allowed.length;
    if (framing === "chunked") length = this.chunks.push(allowed, () => undefined);
    else if (framing !== "close") length = Math.min(length, framing - this.bodyLength);
    if (this.chunks.isSloppy) this.keepAliveMs = 0;
    this.keep(bytes.subarray(0, length));
    this.bodyLength += length;
    this.overran = length < bytes.length;
    if (this.chunks.done || this.bodyLength === framing) this.end = "complete";
    else if (this.overran) this.end = "lenTrunc";
  }
}
