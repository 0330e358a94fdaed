import { ByteReader } from "./byte-reader.ts";
import { BadBytes, GZIP_MAGIC, SMALL_MEMBER_BYTES, streamMember, takeSmallMember } from "./read-member.ts";
import { parseRecordHeader, RECORD_ENDS, type RecordHeader } from "./record-header.ts";

export type { RecordHeader };

const MAX_HEADER_BYTES = 1 << 20;
const FILL_BYTES = 1 << 20;
/** What a record in a plain file may begin with, after the end of a line. */
const PLAIN_START = /\n(?=WARC\/1\.[01]\r\n|(?:https?|ftp|dns):[^ \n]+ [^ \n]+ \d{14} [^ \n]+ \d+\n)/;

/** The bytes at an offset of an archive file are not a sound record. A failure of the stream is never one of these. */
export class ArchiveDamage extends Error {
  /** Where the record begins. */
  readonly offset: number;
  readonly problem: string;

  constructor(offset: number, problem: string) {
    super(`offset ${offset}: ${problem}`);
    this.offset = offset;
    this.problem = problem;
  }
}

function damageAt(offset: number, error: unknown): unknown {
  return error instanceof BadBytes ? new ArchiveDamage(offset, error.message) : error;
}

/** A record of an ARC or a WARC. Its block can be read once, and only before the next record is asked for. */
export class ArchiveRecord {
  readonly offset: number;
  readonly header: RecordHeader;
  /** The header as it is stored, up to the block's first byte. */
  readonly rawHeader: Buffer;
  /** The fixed part of its gzip header, which no checksum covers. Unset in a plain file. */
  gzipHeader: Buffer | undefined;
  /** Is shown each chunk of the block, whoever reads it. */
  onChunk: ((chunk: Buffer) => void) | undefined;
  private readonly input: ByteReader;
  /** The same as `input` in a plain file. */
  private readonly content: ByteReader;
  private left: number;
  private ending: Promise<number> | undefined;

  constructor(offset: number, header: RecordHeader, rawHeader: Buffer, input: ByteReader, content: ByteReader) {
    this.offset = offset;
    this.header = header;
    this.rawHeader = rawHeader;
    this.input = input;
    this.content = content;
    this.left = header.blockLength;
  }

  /** What is left of the block. A large record is known to be sound only once this has ended without an error. */
  async *block(): AsyncGenerator<Buffer> {
    while (this.left > 0) yield await this.nextChunk();
    await this.storedLength();
  }

  /** The record's length in its file, as an index gives it. This passes over what is left of the block. */
  storedLength(): Promise<number> {
    this.ending ??= this.readToEnd().catch((error: unknown) => Promise.reject(damageAt(this.offset, error) as Error));
    return this.ending;
  }

  private async nextChunk(): Promise<Buffer> {
    try {
      const chunk = await this.content.read(this.left);
      if (chunk.length === 0) throw new BadBytes(`a record ends ${this.left} bytes before its length says`);
      this.left -= chunk.length;
      this.onChunk?.(chunk);
      return chunk;
    } catch (error) {
      const failure = damageAt(this.offset, error) as Error;
      this.ending ??= Promise.reject(failure);
      this.ending.catch(() => undefined);
      throw failure;
    }
  }

  private async readToEnd(): Promise<number> {
    const { content, input } = this;
    const end = RECORD_ENDS[this.header.format];
    while (this.left > 0) await this.nextChunk();
    if (!content.drained) await content.fill(end.length + 1);
    if (!content.ahead.subarray(0, end.length).equals(end))
      throw new BadBytes("a record does not end where its length says");
    content.take(end.length);
    if (content !== input && content.ahead.length > 0) throw new BadBytes("a gzip member holds more than its record");
    return input.position - this.offset;
  }
}

async function openRecord(offset: number, input: ByteReader, content: ByteReader): Promise<ArchiveRecord> {
  for (;;) {
    const parsed = parseRecordHeader(content.ahead.subarray(0, MAX_HEADER_BYTES), content.drained);
    if (parsed) return new ArchiveRecord(offset, parsed.header, content.take(parsed.length), input, content);
    if (content.drained || content.ahead.length >= MAX_HEADER_BYTES) throw new BadBytes("a record's header has no end");
    await content.fill(2 * content.ahead.length + 1);
  }
}

/** Goes to the next place after `offset` where a record may begin, or to the end. */
async function seekRecord(input: ByteReader, offset: number, compressed: boolean): Promise<void> {
  if (input.position === offset) input.take(1);
  for (;;) {
    const { ahead } = input;
    const found = compressed ? ahead.indexOf(GZIP_MAGIC) : ahead.toString("latin1").search(PLAIN_START);
    if (found >= 0) return void input.take(compressed ? found : found + 1);
    if (input.drained) return void input.take(ahead.length);
    input.take(Math.max(0, ahead.length - (16 << 10)));
    await input.fill(FILL_BYTES);
  }
}

export interface ReadOptions {
  /** The offset in its file of the stream's first byte. */
  start?: number;
  /** Unset, the first bytes tell. */
  compressed?: boolean;
  /**
   * With it, damage is told here and the reading goes on at the next record that can be found. A record's `block` and
   * `storedLength` still throw what is then told here.
   */
  onDamage?: (damage: ArchiveDamage) => void;
}

/** The records of an ARC or a WARC, gzipped one by one or plain: of a whole file, or of a range that an index gives. */
export async function* readRecords(
  bytes: AsyncIterable<Uint8Array>,
  { start = 0, compressed, onDamage }: ReadOptions = {},
): AsyncGenerator<ArchiveRecord> {
  const input = new ByteReader(bytes, start);
  let content = input;
  let gzipped = compressed;
  /** After damage, what only looks like the start of a record is no further damage. */
  let seeking = false;
  try {
    for (;;) {
      if (input.ahead.length < SMALL_MEMBER_BYTES && !input.drained) await input.fill(FILL_BYTES);
      if (input.ahead.length === 0) return;
      const offset = input.position;
      gzipped ??= input.ahead[0] === GZIP_MAGIC[0];
      const gzipHeader = gzipped ? input.ahead.subarray(0, 10) : undefined;
      try {
        if (gzipped) content = new ByteReader(takeSmallMember(input) ?? streamMember(input));
        const record = await openRecord(offset, input, content);
        record.gzipHeader = gzipHeader;
        seeking = false;
        yield record;
        await record.storedLength();
      } catch (error) {
        const damage = damageAt(offset, error);
        if (!onDamage || !(damage instanceof ArchiveDamage)) throw damage;
        if (!seeking) onDamage(damage);
        seeking = true;
        if (content !== input) await content.close();
        await seekRecord(input, offset, gzipped);
      }
    }
  } finally {
    if (content !== input) await content.close();
    await input.close();
  }
}
