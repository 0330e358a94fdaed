import { createHash } from "node:crypto";
import { posix } from "node:path";
import type { Readable } from "node:stream";
import { archivePathOf } from "../../crawler-pod/storage/layout.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { type ArchiveFiles, closedPathOf, FILE_MISSING, type JobFile } from "../archive/archive-files.ts";
import type { Findings } from "./findings.ts";
import type { Progress } from "./verification.ts";

/** How often in a row a stream may break off and bring nothing new. */
const MAX_BREAKS = 3;
const SMALL_FILES_AT_ONCE = 8;

export interface Watching {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** What has come of reading a file. */
export type Reading =
  | { kind: "read"; sha256: string }
  | { kind: "missing" }
  /** It has not the length that was listed, or a disk fails to give its bytes. */
  | { kind: "cut"; length: number; cause: string };

export function isMissing(error: unknown): boolean {
  return error instanceof InputError && error.reason === FILE_MISSING;
}

/** For small files, whose time goes into waiting for each answer. */
export async function severalAtOnce<T>(items: Iterable<T>, work: (item: T) => Promise<void>): Promise<void> {
  const queue = Iterator.from(items);
  let failure: { error: unknown } | undefined;
  const worker = async (): Promise<void> => {
    for (let next = queue.next(); !next.done && !failure; next = queue.next())
      await work(next.value).catch((error: unknown) => {
        failure ??= { error };
      });
  };
  await Promise.all(Array.from({ length: SMALL_FILES_AT_ONCE }, worker));
  if (failure) throw failure.error;
}

/** Reads the files of one shard, and files what is wrong with them. */
export class ShardReader {
  readonly files: ArchiveFiles;
  readonly shard: number;
  readonly findings: Findings;
  private readonly ended: boolean;
  private readonly watching: Watching;

  constructor(
    files: ArchiveFiles,
    { shard, ended }: { shard: number; ended: boolean },
    findings: Findings,
    watching: Watching,
  ) {
    this.files = files;
    this.shard = shard;
    this.ended = ended;
    this.findings = findings;
    this.watching = watching;
  }

  nameOf(path: string): string {
    return `shard-${this.shard}/${path}`;
  }

  report(path: string, offset: number | undefined, message: string): void {
    this.findings.add({ file: this.nameOf(path), offset, message });
  }

  note(text: string): void {
    this.findings.notes.add(`shard-${this.shard} ${text}`);
  }

  /** Gives a file's bytes to `use`, which must take them all. Without `counted` it is a second reading. */
  async read(
    file: JobFile,
    use: (bytes: AsyncIterable<Buffer>) => Promise<void> = drain,
    counted = true,
  ): Promise<Reading> {
    const { findings, watching } = this;
    const hash = createHash("sha256");
    const end: { reading?: Reading } = {};
    async function* observed(bytes: AsyncGenerator<Buffer, Reading | undefined>): AsyncGenerator<Buffer> {
      try {
        for (let next = await bytes.next(); ; next = await bytes.next()) {
          watching.signal?.throwIfAborted();
          if (next.done) {
            end.reading = next.value;
            return;
          }
          hash.update(next.value);
          if (counted) findings.counts.bytes += next.value.length;
          watching.onProgress?.(findings.progress);
          yield next.value;
        }
      } finally {
        await bytes.return(undefined);
      }
    }
    await use(observed(this.bytesOf(file)));
    if (counted && end.reading?.kind !== "missing") {
      findings.counts.files++;
      if (file.inBucket) findings.counts.filesInBucket++;
    }
    return end.reading ?? { kind: "read", sha256: hash.digest("hex") };
  }

  /** Goes on where a stream broke off. Returns why it ended early, if it did. */
  private async *bytesOf(file: JobFile): AsyncGenerator<Buffer, Reading | undefined> {
    let position = 0;
    for (let breaks = 1; ; breaks++) {
      try {
        const { stream, start } = await this.open(file, position);
        let reached = start;
        for await (const chunk of stream as AsyncIterable<Buffer>) {
          const fresh = chunk.subarray(Math.max(0, position - reached));
          reached += chunk.length;
          if (fresh.length === 0) continue;
          position = reached;
          breaks = 1;
          yield fresh;
        }
        if (position === file.length) return undefined;
        if (position > file.length)
          return { kind: "cut", length: file.length, cause: "goes on beyond what the crawl has written" };
        return { kind: "cut", length: position, cause: `ends here, but the crawl had written ${file.length} bytes` };
      } catch (error) {
        if (isMissing(error)) return { kind: "missing" };
        if (error instanceof InputError) throw error;
        if (breaks < MAX_BREAKS) continue;
        // With no network between, it is the disk that fails.
        if (this.files.job.folder && !file.inBucket)
          return { kind: "cut", length: position, cause: `cannot be read from here on: ${messageOf(error)}` };
        throw new InputError(`cannot read ${this.nameOf(file.path)}: ${messageOf(error)}`, "Unreadable");
      }
    }
  }

  /** Only an archive can be asked for from an offset. */
  private async open(file: JobFile, offset: number): Promise<{ stream: Readable; start: number }> {
    const name = posix.basename(closedPathOf(file));
    // A log is listed with its committed length, and after the crawl's end nothing may follow that.
    if (this.ended && file.growing)
      return { stream: await this.files.openFile({ ...file, length: file.length + 1 }), start: 0 };
    if (offset === 0 || offset === file.length || archivePathOf(name) !== closedPathOf(file))
      return { stream: await this.files.openFile(file), start: 0 };
    const stream = await this.files.openRange(this.shard, name, { offset, length: file.length - offset });
    return { stream, start: offset };
  }
}

async function drain(bytes: AsyncIterable<Buffer>): Promise<void> {
  const chunks = bytes[Symbol.asyncIterator]();
  while (!(await chunks.next()).done);
}
