import { Writable } from "node:stream";
import { Client, FTPError } from "basic-ftp";
import mime from "mime";
import { messageOf } from "../../crds/values/input-error.ts";
import type { Account } from "../auth/credentials.ts";
import type { FailureCause, FetchResult, Reply, Request } from "../http/reply.ts";
import type { ReplyHead } from "../http/reply-head.ts";
import type { Spool } from "../storage/spool.ts";
import { extensionOf } from "../uri/file-types.ts";
import { Status } from "../uri/status-codes.ts";
import { pathOf, portOf, unescapeBytes } from "../uri/url-parts.ts";
import { discard, Recording } from "./recording.ts";

const TRANSFER_COMPLETE = 226;

export type FtpRequest = Request & { account: Account };

/** One FTP URI over a connection of its own. Data is only ever fetched from the address that the guard has passed. */
class Transfer {
  readonly client: Client;
  address = "";
  /** Set once the server has agreed to send something. */
  head: ReplyHead | undefined;
  listing = false;
  cut: Reply["cut"];
  private readonly request: FtpRequest;
  private readonly recording: Recording;
  private readonly start = Date.now();
  private deadline: NodeJS.Timeout | undefined;
  private room = 0;

  constructor(request: FtpRequest, recording: Recording) {
    this.request = request;
    this.recording = recording;
    this.client = new Client(request.limits.idleTimeout, {
      allowSeparateTransferHost: false,
      maxListingBytes: 40 << 20,
    });
    // Names go back to the server as the bytes that it gave.
    this.client.ftp.encoding = "latin1";
    this.setDeadline(request.limits.timeout);
  }

  async run(path: string): Promise<void> {
    const { client } = this;
    const { username, password } = this.request.account;
    await this.connect();
    await client.login(Buffer.from(username).toString("latin1"), Buffer.from(password).toString("latin1"));
    await client.send("TYPE I");
    // The path of an FTP URL is relative to where the login leads.
    if (path.endsWith("/")) await client.send(`CWD ${path}`);
    this.listing = path === "" || path.endsWith("/") || (await client.sendIgnoringError(`CWD ${path}`)).code < 300;
    const sink = this.sink(this.listing ? "text/plain" : mime.getType(extensionOf(path)));
    if (this.listing) sink.write(await this.names());
    else await client.downloadTo(sink, path);
    // An empty file has had no write yet.
    if (!this.head) this.sink(mime.getType(extensionOf(path))).write("");
  }

  stop(cut?: Reply["cut"]): void {
    this.cut ??= cut;
    clearTimeout(this.deadline);
    this.client.close();
  }

  private async connect(): Promise<void> {
    const { addresses, url } = this.request;
    for (const [index, address] of addresses.entries()) {
      try {
        await this.client.connect(address, portOf(url));
        this.address = address;
        return;
      } catch (error) {
        if (this.cut || index === addresses.length - 1) throw error;
      }
    }
  }

  private async names(): Promise<Buffer> {
    let text = "";
    this.client.availableListCommands = ["NLST"];
    this.client.parseList = (raw) => {
      text = raw;
      return [];
    };
    await this.client.list().catch((error: unknown) => {
      // How some servers say that the folder is empty.
      if (!(error instanceof FTPError) || (error.code !== 550 && error.code !== 450)) throw error;
    });
    return Buffer.from(text, "latin1");
  }

  private setDeadline(timeout: number): void {
    clearTimeout(this.deadline);
    this.deadline = setTimeout(() => this.stop("timeTrunc"), Math.max(1, this.start + timeout - Date.now()));
  }

  private begin(mediaType: string | null): void {
    const { onHead, limits: own } = this.request;
    this.head = { status: TRANSFER_COMPLETE, headers: mediaType ? [["content-type", mediaType]] : [] };
    const limits = onHead ? onHead(this.head) : own;
    if (!limits) return this.stop("midFetchAbort");
    this.room = limits.maxLength;
    this.setDeadline(limits.timeout);
  }

  private sink(mediaType: string | null): Writable {
    const { recording } = this;
    return new Writable({
      write: (bytes: Buffer, _encoding, done) => {
        if (!this.head) this.begin(mediaType);
        if (!this.cut) recording.write(bytes.subarray(0, this.room));
        this.room -= bytes.length;
        if (this.room < 0 || recording.failed) this.stop("lenTrunc");
        if (this.cut || !recording.full) return done();
        recording.onRoom = () => {
          if (recording.full && !recording.failed) return;
          recording.onRoom = () => undefined;
          done();
        };
      },
    });
  }
}

function failureOf(error: unknown, { address, cut }: Transfer): FailureCause {
  if (!address)
    return { status: Status.ConnectFailed, cause: `cannot connect: ${cut ? "timed out" : messageOf(error)}` };
  // Only its code: the text of a reply to PASS is the server's to choose.
  const cause = error instanceof FTPError ? `the server answered ${error.code}` : messageOf(error).replace(/\.$/, "");
  if (error instanceof FTPError && error.code >= 500)
    return { status: error.code, cause, notes: ["unwritten"], final: true };
  if (cut || /timeout/i.test(cause)) return { status: Status.Timeout, cause: "the server did not reply in time" };
  return { status: Status.ConnectionLost, cause };
}

/** Fetches a file, or the names in a folder. Rejects only when the disk fails. */
export async function fetchFtp(request: FtpRequest, spool: Spool, abandoned: AbortSignal): Promise<FetchResult> {
  const start = Date.now();
  const path = unescapeBytes(
    pathOf(request.url)
      .slice(1)
      .replace(/;type=[aid]$/i, ""),
  );
  if (/[\0\r\n]/.test(path)) {
    return {
      kind: "failure",
      status: Status.Unfetchable,
      cause: "the path holds a line break",
      final: true,
      timing: { start, end: start },
    };
  }
  const recording = new Recording(spool, request.formats);
  const transfer = new Transfer(request, recording);
  const giveUp = (): void => transfer.stop("disconnectTrunc");
  abandoned.addEventListener("abort", giveUp);
  const error: unknown = await (abandoned.aborted ? Promise.reject(new Error("abandoned")) : transfer.run(path)).catch(
    (cause: unknown) => cause,
  );
  abandoned.removeEventListener("abort", giveUp);
  transfer.stop();

  const timing = { start, end: Date.now() };
  const wire = await recording.finish();
  const { head, address, listing } = transfer;
  if (!head) {
    await discard(wire);
    return { kind: "failure", ...failureOf(error, transfer), timing };
  }
  const cut = transfer.cut ?? (error ? "disconnectTrunc" : undefined);
  const noRoom = recording.noRoom(cut);
  if (noRoom) {
    await discard(wire);
    return { kind: "failure", ...noRoom, timing };
  }
  return {
    kind: "reply",
    head,
    wire,
    headLength: 0,
    chunked: false,
    address,
    timing,
    cut,
    ...(listing && { listing }),
  };
}
