import { createHash } from "node:crypto";
import { createWriteStream } from "node:fs";
import { mkdir, open } from "node:fs/promises";
import { dirname, join } from "node:path";
import { PassThrough } from "node:stream";
import { pipeline } from "node:stream/promises";
import yazl from "yazl";

/** Each write passes several streams, so small records and lines are gathered first. */
const BATCH_BYTES = 128 << 10;

export type Write = (bytes: Uint8Array | string) => Promise<void>;
/** Gives a file its content. It waits for each write. */
export type Fill = (write: Write) => Promise<void>;

export interface WrittenFile {
  path: string;
  bytes: number;
  sha256: string;
}

/** A folder or a ZIP, which is written one file after another. */
export interface PackageWriter {
  add(path: string, fill: Fill): Promise<WrittenFile>;
  finish(): Promise<void>;
  /** Lets go of what is open, finished or not. */
  close(): Promise<void>;
}

export function copyOf(content: AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>): Fill {
  return async (write) => {
    for await (const piece of content) await write(piece);
  };
}

async function measured(path: string, fill: Fill, send: (bytes: Buffer) => Promise<void>): Promise<WrittenFile> {
  const hash = createHash("sha256");
  const held: Uint8Array[] = [];
  let sent = 0;
  let bytes = 0;
  const flush = (): Promise<void> => {
    const batch = Buffer.concat(held.splice(0));
    hash.update(batch);
    sent = bytes;
    return send(batch);
  };
  await fill(async (piece) => {
    const chunk = typeof piece === "string" ? Buffer.from(piece) : piece;
    held.push(chunk);
    bytes += chunk.length;
    if (bytes - sent >= BATCH_BYTES) await flush();
  });
  if (bytes > sent) await flush();
  return { path, bytes, sha256: hash.digest("hex") };
}

export class FolderWriter implements PackageWriter {
  private readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
  }

  async add(path: string, fill: Fill): Promise<WrittenFile> {
    const file = join(this.folder, path);
    await mkdir(dirname(file), { recursive: true });
    const handle = await open(file, "wx");
    try {
      const written = await measured(path, fill, (bytes) => handle.appendFile(bytes));
      await handle.datasync();
      return written;
    } finally {
      await handle.close();
    }
  }

  finish(): Promise<void> {
    return Promise.resolve();
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}

export interface ZipOptions {
  /** What every path begins with. */
  prefix?: string;
  deflates: (path: string) => boolean;
}

export class ZipWriter implements PackageWriter {
  private readonly zip = new yazl.ZipFile();
  private readonly options: ZipOptions;
  private readonly stopping = new AbortController();
  private readonly written: Promise<void>;
  /** Ends the wait that is under way, since yazl tells an entry nothing of a failure of the output. */
  private interrupt: ((error: Error) => void) | undefined;
  private failure: Error | undefined;

  constructor(file: string, options: ZipOptions) {
    const output = createWriteStream(file, { flush: true });
    this.options = options;
    this.zip.on("error", (error: Error) => output.destroy(error));
    this.written = pipeline(this.zip.outputStream, output, { signal: this.stopping.signal });
    this.written.catch((error: Error) => {
      this.failure = error;
      this.interrupt?.(error);
    });
  }

  async add(path: string, fill: Fill): Promise<WrittenFile> {
    const written = await this.addUnlessEmpty(path, fill);
    if (written.bytes === 0) (await this.begin(path)).end();
    return written;
  }

  async addUnlessEmpty(path: string, fill: Fill): Promise<WrittenFile> {
    let entry: PassThrough | undefined;
    const written = await measured(path, fill, async (bytes) => {
      entry ??= await this.begin(path);
      await this.wait((done) => entry?.write(bytes, () => done()));
    });
    entry?.end();
    return written;
  }

  finish(): Promise<void> {
    this.zip.end();
    return this.written;
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await this.written.catch(() => undefined);
  }

  /** Resolves when the entries before it have been written, so that no more than one is held. */
  private async begin(path: string): Promise<PassThrough> {
    const { prefix = "", deflates } = this.options;
    const content = new PassThrough();
    await this.wait((done) =>
      this.zip.addReadStreamLazy(prefix + path, { compress: deflates(path), mode: 0o100644 }, (give) => {
        give(null, content);
        done();
      }),
    );
    return content;
  }

  private wait(begin: (done: () => void) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      this.interrupt = reject;
      if (this.failure) reject(this.failure);
      else begin(resolve);
    });
  }
}
