import { hash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, open, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { addPart, appendAll, byteLength, isScratchFile, LateText, type Part } from "./append-parts.ts";
import { BLOCK_BYTES, inWholeBlocks } from "./count-files.ts";
import { FINAL_CHECKSUMS, INCOMING_FOLDER, INDEX_FOLDER, LOG_FILES, OPEN_SUFFIX, splitRoot } from "./layout.ts";
import { checksumLine, checksumPathOf } from "./manifest.ts";
import { RunningHash } from "./running-hash.ts";
import { StagingMemory } from "./staging-memory.ts";

export { type Bytes, isScratchFile, type ScratchFile } from "./append-parts.ts";

/** A commit waits for this much of a file to be read back and hashed. With more to go, the file stays open meanwhile. */
const MAX_UNREAD_BYTES = 32 << 20;
const LF = 10;

/** What a commit records about the files. Paths are relative to the shard's folder. */
export interface FileState {
  lengths: Record<string, number>;
  /** Files that are complete, and get their final names once the commit is durable. */
  renames: Record<string, string>;
  /** Files that are complete, and get these names once they have been hashed. */
  hashing?: Record<string, string>;
}

export const NO_FILES: FileState = { lengths: {}, renames: {} };

export interface SealedFiles {
  state: FileState;
  write(): Promise<void>;
  rename(): Promise<void>;
}

export async function syncFolders(root: string, paths: string[]): Promise<void> {
  for (const folder of new Set(paths.map(dirname))) {
    const handle = await open(join(root, folder), "r");
    await handle.sync().finally(() => handle.close());
  }
}

/** An index grows in the order of its archive, and is read in that of its keys. Sorting twice does no harm. */
async function sortedLines(file: string): Promise<Buffer> {
  const bytes = await readFile(file);
  let length = 0;
  // Over the bytes that were read, since a large index would otherwise be in memory four times.
  for (const line of bytes.toString("latin1").split("\n").slice(0, -1).sort()) {
    length += bytes.write(line, length, "latin1");
    length = bytes.writeUInt8(LF, length);
  }
  return bytes.subarray(0, length);
}

async function replaceContent(file: string, bytes: Buffer): Promise<void> {
  await writeFile(file + OPEN_SUFFIX, bytes, { flush: true });
  await rename(file + OPEN_SUFFIX, file);
}

/**
 * Renames a file into a folder that may not exist yet, and gives the number of folders made for it. Those are durable;
 * its own is not synced. An index is sorted, or given its `sorted` lines.
 */
export async function moveInto(root: string, from: string, to: string, sorted?: Buffer): Promise<number> {
  const folder = join(root, dirname(to));
  const firstMade = await mkdir(folder, { recursive: true });
  if (firstMade) {
    const folders = dirname(to)
      .split("/")
      .map((_, depth, names) => names.slice(0, depth + 1).join("/"));
    await syncFolders(root, folders);
  }
  if (dirname(to) === INDEX_FOLDER)
    await replaceContent(join(root, from), sorted ?? (await sortedLines(join(root, from))));
  await rename(join(root, from), join(root, to));
  return firstMade ? relative(dirname(firstMade), folder).split("/").length : 0;
}

/** A mirror's file takes room under its final name, from when it has that. */
function isIncoming(path: string): boolean {
  return path.startsWith(`${INCOMING_FOLDER}/`);
}

/** Files that only grow, and only in commits: archives and logs. The commit that closes one also writes its checksum. */
export class AppendedFiles {
  readonly root: string;
  /** Whether FINAL_CHECKSUMS is there. The next commit that changes a file removes it. */
  hasFinalChecksums: boolean;
  private readonly lengths: Map<string, number>;
  private parts = new Map<string, Part[]>();
  private readonly staging = new StagingMemory();
  private renames: Record<string, string> = {};
  private readonly hashing: Map<string, string>;
  private readonly hashes = new Map<string, RunningHash>();
  private readonly closing = new AbortController();
  /** Of the commit under way: each file's write, and the sorted lines of each index that it closes. */
  private writes = new Map<string, Promise<void>>();
  private readonly sortedIndexes = new Map<string, Buffer>();
  private readonly onDisk = new Set<string>();
  /** Scratch files that begin a file. They are renamed, so that no commit waits for a long copy. */
  private readonly adopted = new WeakSet<object>();
  private readonly onGrowth: (path: string, bytes: number) => void;
  /** Bytes appended since the last seal. */
  backlog = 0;

  /** `onGrowth` is told of the room that a commit has taken on the disk. */
  constructor(root: string, { lengths, hashing = {} }: FileState, onGrowth: (path: string, bytes: number) => void) {
    this.onGrowth = onGrowth;
    this.root = root;
    this.lengths = new Map(Object.entries(lengths));
    this.hashing = new Map(Object.entries(hashing));
    this.hasFinalChecksums = existsSync(join(root, FINAL_CHECKSUMS));
    for (const [path, length] of this.lengths) this.noteWritten(path, length);
  }

  get anyOpen(): boolean {
    return this.lengths.size > 0;
  }

  lengthOf(path: string): number {
    return this.lengths.get(path) ?? 0;
  }

  append(path: string, bytes: Part): void {
    const length = byteLength(bytes);
    const adopts = isScratchFile(bytes) && this.lengthOf(path) === 0;
    if (adopts) this.adopted.add(bytes);
    this.lengths.set(path, this.lengthOf(path) + length);
    this.backlog += adopts ? 1 : length;
    const parts = this.parts.get(path) ?? [];
    this.parts.set(path, parts);
    if (bytes instanceof Uint8Array) for (const piece of this.staging.copy(bytes)) addPart(parts, piece);
    else addPart(parts, bytes);
  }

  /** Nothing may be appended to `path` again, or for a log not before the next seal. */
  finish(path: string, finalPath: string): void {
    const [first] = this.parts.get(path) ?? [];
    const unread =
      isScratchFile(first) && this.adopted.has(first) ? first.length : (this.hashes.get(path)?.unread ?? 0);
    // Two versions of a mirror's file must get their name in their order.
    for (const [earlier, name] of this.hashing) if (name === finalPath) this.finishNow(earlier, name);
    // A log's name is wanted for its successor at once.
    if (unread > MAX_UNREAD_BYTES && path.endsWith(OPEN_SUFFIX)) this.hashing.set(path, finalPath);
    else this.finishNow(path, finalPath);
  }

  /** Has the next commit close the files that are still being hashed, and wait for that. */
  finishAll(): void {
    for (const [path, finalPath] of this.hashing) this.finishNow(path, finalPath);
  }

  /** The final names of the files that the next commit closes. */
  get finishing(): string[] {
    return Object.values(this.renames);
  }

  /** Lines for the logs as they are on the disk. No commit may be under way. */
  async checksumsOfLogs(): Promise<string[]> {
    const logs = Object.values(LOG_FILES).filter((path) => this.hashes.has(path));
    return Promise.all(logs.map(async (path) => checksumLine(await this.hashOf(path).digest(), path)));
  }

  async removeFinalChecksums(): Promise<void> {
    if (!this.hasFinalChecksums) return;
    await rm(join(this.root, FINAL_CHECKSUMS), { force: true });
    await syncFolders(this.root, [FINAL_CHECKSUMS]);
    this.hasFinalChecksums = false;
  }

  seal(): SealedFiles {
    const { parts, renames } = this;
    const hashing = this.hashing.size > 0 ? Object.fromEntries(this.hashing) : undefined;
    const state = { lengths: Object.fromEntries(this.lengths), renames, hashing };
    this.parts = new Map();
    this.renames = {};
    this.backlog = 0;
    for (const path of Object.keys(renames)) this.lengths.delete(path);
    const onWritten = this.staging.seal();
    return { state, write: () => this.write(parts, state).then(onWritten), rename: () => this.rename(state) };
  }

  /** Stops the reading in the background. */
  close(): void {
    this.closing.abort();
  }

  private finishNow(path: string, finalPath: string): void {
    const [root, listed] = splitRoot(finalPath);
    const text = async (): Promise<string> => checksumLine(await this.digestOf(path), listed);
    const line = new LateText(Buffer.byteLength(checksumLine("0".repeat(64), listed)), text);
    this.hashing.delete(path);
    this.renames[path] = finalPath;
    // A mirror has too many files for each to get another.
    if (isIncoming(path)) return this.append(LOG_FILES.mirrorChecksums, line);
    const checksum = root + checksumPathOf(listed);
    this.append(checksum + OPEN_SUFFIX, line);
    // It is renamed after its file, so a checksum that is closed is of a file that is.
    this.renames[checksum + OPEN_SUFFIX] = checksum;
  }

  private hashOf(path: string): RunningHash {
    const found = this.hashes.get(path) ?? new RunningHash(join(this.root, path), this.closing.signal);
    this.hashes.set(path, found);
    return found;
  }

  /** Of a file that the commit under way closes. */
  private async digestOf(path: string): Promise<string> {
    await this.writes.get(path);
    if (dirname(path) !== INDEX_FOLDER) return this.hashOf(path).digest();
    const sorted = await sortedLines(join(this.root, path));
    this.sortedIndexes.set(path, sorted);
    return hash("sha256", sorted);
  }

  private noteWritten(path: string, length: number): void {
    // An index is hashed when it is sorted.
    if (dirname(path) === INDEX_FOLDER) return;
    void this.hashOf(path)
      .grewTo(length)
      .then(() => {
        const finalPath = this.hashing.get(path);
        if (finalPath !== undefined) this.finishNow(path, finalPath);
      });
  }

  private async write(parts: Map<string, Part[]>, { lengths }: FileState): Promise<void> {
    if (parts.size > 0) await this.removeFinalChecksums();
    this.writes = new Map(Array.from(parts, ([path, list]) => [path, this.writeParts(path, list, lengths[path] ?? 0)]));
    // Every write must have ended before a failure is reported, or one could land after the recovery that follows.
    const results = await Promise.allSettled(this.writes.values());
    for (const result of results) if (result.status === "rejected") throw result.reason;
    const created = [...parts.keys()].filter((path) => !this.onDisk.has(path));
    await syncFolders(this.root, created);
    for (const path of created) this.onDisk.add(path);
  }

  private async writeParts(path: string, list: Part[], length: number): Promise<void> {
    if (!this.onDisk.has(path) && (await mkdir(join(this.root, dirname(path)), { recursive: true }))) {
      await syncFolders(this.root, [dirname(path)]);
    }
    const before = list.reduce((rest, part) => rest - byteLength(part), length);
    const [first] = list;
    const adopts = isScratchFile(first) && this.adopted.has(first);
    if (adopts) await rename(first.file, join(this.root, path));
    const handle = await open(join(this.root, path), "a");
    try {
      await appendAll(handle, adopts ? list.slice(1) : list, adopts ? first.length : before, this.hashOf(path));
      await handle.datasync();
    } finally {
      await handle.close();
    }
    this.noteWritten(path, length);
    if (!isIncoming(path)) this.onGrowth(path, inWholeBlocks(length) - inWholeBlocks(before));
  }

  private async rename({ lengths, renames }: FileState): Promise<void> {
    for (const [from, to] of Object.entries(renames)) {
      const newFolders = await moveInto(this.root, from, to, this.sortedIndexes.get(from));
      this.onGrowth(to, newFolders * BLOCK_BYTES + (isIncoming(from) ? inWholeBlocks(lengths[from] ?? 0) : 0));
      this.onDisk.delete(from);
      this.hashes.delete(from);
      this.sortedIndexes.delete(from);
    }
    await syncFolders(this.root, Object.values(renames));
  }
}
