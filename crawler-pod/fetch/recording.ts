import { createWriteStream, type WriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import { finished } from "node:stream/promises";
import type { FailureCause, Reply } from "../http/reply.ts";
import { CAPACITY } from "../limits/capacity.ts";
import { type Bytes, isScratchFile } from "../storage/appended-files.ts";
import { copyInto } from "../storage/copy-into.ts";
import type { Claim, Formats, Spool } from "../storage/spool.ts";
import { noRoomFailure } from "./no-room.ts";
import { ReplyMemory } from "./reply-memory.ts";

const MAX_IN_MEMORY = 1 << 20;
const SPOOL_BUFFER = 128 << 10;
/** A reply claims room on the volume each time that it has grown by this much. */
const CLAIM_STEP = 1 << 20;

const memory = new ReplyMemory(CAPACITY.replyBytes);
/** By scratch file. */
const releases = new Map<string, () => void>();

/** Collects a reply's bytes: in memory while it is small and there is room, and otherwise in a scratch file. */
export class Recording {
  /** The length of the whole, once the head has told it. */
  expected: number | undefined;
  private readonly spool: Spool;
  private readonly formats: () => Formats;
  private buffer: Buffer = Buffer.alloc(0);
  private length = 0;
  private claim: Claim | undefined;
  private nextClaimAt = CLAIM_STEP;
  private scratch: { file: string; stream: WriteStream; closed: Promise<unknown> } | undefined;

  /** Called when it has `failed`, and when it may no longer be `full`. */
  onRoom: () => void = () => undefined;

  constructor(spool: Spool, formats: () => Formats) {
    this.spool = spool;
    this.formats = formats;
  }

  /** The disk is behind or others have its room, and the sender should be held. */
  get full(): boolean {
    return this.claim?.state === "waiting" || (this.scratch?.stream.writableNeedDrain ?? false);
  }

  /** The disk has failed or has no room for it, and the sender should be stopped. */
  get failed(): boolean {
    return Boolean(this.scratch?.stream.errored ?? this.claim?.refusal);
  }

  /** Set if the reply is cut because the volume had no room for it. */
  noRoom(cut: Reply["cut"]): FailureCause | undefined {
    return this.claim && noRoomFailure(this.claim, cut);
  }

  /** The bytes are copied. */
  write(bytes: Buffer): void {
    const length = this.length + bytes.length;
    if (!this.scratch && length > this.buffer.length) this.makeRoom(length);
    if (this.scratch) this.scratch.stream.write(Buffer.from(bytes));
    else copyInto(this.buffer, this.length, bytes);
    this.length = length;
    if (this.scratch && length > CLAIM_STEP) this.claimRoom(this.scratch.file);
  }

  /** The bytes must be discarded in the end. */
  async finish(): Promise<Bytes> {
    if (this.scratch) {
      const { file, stream, closed } = this.scratch;
      if (this.claim) this.spool.end(this.claim);
      stream.end();
      await closed;
      const bytes = { file, length: this.length, spare: this.spool.spare };
      if (!stream.errored) return bytes;
      await discard(bytes);
      throw stream.errored;
    }
    return this.buffer.subarray(0, this.length);
  }

  private claimRoom(file: string): void {
    const { spool, length, expected } = this;
    const claim = this.claim ?? spool.claim(this.formats(), () => this.onRoom());
    if (!this.claim) releases.set(file, () => spool.release(claim));
    this.claim = claim;
    claim.written = length;
    if (length < this.nextClaimAt || claim.state !== "granted") return;
    this.nextClaimAt = length + CLAIM_STEP;
    spool.ask(claim, expected ?? this.nextClaimAt, expected !== undefined);
  }

  private makeRoom(length: number): void {
    const old = this.buffer.subarray(0, this.length);
    const { expected = 0 } = this;
    // Where the length is not known it doubles, so that copying takes linear time.
    const wanted = Math.min(MAX_IN_MEMORY, expected >= length ? expected : Math.max(length, 2 * this.buffer.length));
    const larger = length > MAX_IN_MEMORY ? undefined : memory.take(wanted);
    if (larger) {
      copyInto(larger, 0, old);
      this.buffer = larger;
    } else {
      const file = this.spool.newFile();
      const stream = createWriteStream(file, { highWaterMark: SPOOL_BUFFER }).on("drain", () => this.onRoom());
      this.scratch = { file, stream, closed: finished(stream).catch(() => this.onRoom()) };
      stream.write(Buffer.from(old));
    }
    memory.giveBack(old);
  }
}

export async function discard(bytes: Bytes): Promise<void> {
  if (!isScratchFile(bytes)) return memory.giveBack(bytes);
  try {
    await rm(bytes.file, { force: true });
  } finally {
    releases.get(bytes.file)?.();
    releases.delete(bytes.file);
  }
}
