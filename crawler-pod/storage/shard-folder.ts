import { randomBytes } from "node:crypto";
import { mkdir, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { fileLockRelease, tryFileLock } from "@harperfast/rocksdb-js";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { AppendedFiles, type FileState, NO_FILES, syncFolders } from "./appended-files.ts";
import { Committer } from "./committer.ts";
import { finishRestore } from "./finish-restore.ts";
import { FolderUsage } from "./folder-usage.ts";
import { FORMAT_VERSION, keys } from "./keys.ts";
import {
  ARCHIVE_FOLDERS,
  CHECKPOINT_FOLDER,
  LOCK_FILE,
  LOG_FILES,
  OUTPUT_FOLDERS,
  SPOOL_FOLDER,
  STATE_FOLDER,
} from "./layout.ts";
import { writeUnlistedFiles } from "./manifest-files.ts";
import { recoverFiles } from "./recover-files.ts";
import { Store } from "./store.ts";

interface Identity {
  format: number;
  job: string;
  /** Made once, so that a volume which comes back empty is not taken for the same. */
  volume: string;
  /** Set once the files that close get checksums. */
  checksums?: true;
}

async function lock(path: string): Promise<number> {
  let token: number;
  try {
    for (const folder of [...OUTPUT_FOLDERS, CHECKPOINT_FOLDER]) await mkdir(join(path, folder), { recursive: true });
    token = tryFileLock(join(path, LOCK_FILE));
  } catch (error) {
    throw new InputError(`cannot write to ${path}: ${messageOf(error)}`, "FolderUnwritable");
  }
  if (!token) throw new InputError(`${path}: another crawl is running in this folder`, "FolderInUse");
  return token;
}

/** Refuses a folder that recovery would harm. */
async function checkIdentity(path: string, found: Identity | undefined, job: string): Promise<void> {
  if (!found) {
    const names = await Promise.all(
      [...Object.values(ARCHIVE_FOLDERS), "logs"].map((folder) => readdir(join(path, folder))),
    );
    if (names.flat().length === 0) return;
    throw new InputError(`${path}: holds archives or logs, but not the state of their crawl`, "StateMissing");
  }
  if (found.format > FORMAT_VERSION) {
    throw new InputError(`${path}: was written by a newer Trawl (format ${found.format})`, "FormatTooNew");
  }
  if (found.job !== job) throw new InputError(`${path}: belongs to another job, ${found.job}`, "FolderInUse");
}

/** A shard's folder, locked and brought back to its last commit. */
export class ShardFolder {
  readonly path: string;
  readonly volume: string;
  readonly store: Store;
  readonly files: AppendedFiles;
  readonly committer: Committer;
  readonly usage: FolderUsage;
  private readonly lockToken: number;

  private constructor(path: string, volume: string, store: Store, files: FileState, lockToken: number) {
    this.path = path;
    this.volume = volume;
    this.store = store;
    this.usage = new FolderUsage(path);
    this.files = new AppendedFiles(path, files, (file, bytes) => this.usage.noteChange(file, bytes));
    this.committer = new Committer(store, this.files);
    this.lockToken = lockToken;
  }

  static async open(path: string, job: string): Promise<ShardFolder> {
    const token = await lock(path);
    let store: Store | undefined;
    let folder: ShardFolder | undefined;
    try {
      await rm(join(path, SPOOL_FOLDER), { recursive: true, force: true });
      await mkdir(join(path, SPOOL_FOLDER));
      await finishRestore(path);
      store = new Store(join(path, STATE_FOLDER));
      const identity = store.get<Identity>(keys.identity);
      await checkIdentity(path, identity, job);
      const files = store.get<FileState>(keys.files) ?? NO_FILES;
      const lengths = await recoverFiles(path, files, Object.values(LOG_FILES));
      const volume = identity?.volume ?? randomBytes(6).toString("hex");
      if (!identity?.checksums) await writeUnlistedFiles(path, store);
      store.put(keys.identity, { format: FORMAT_VERSION, job, volume, checksums: true } satisfies Identity);
      folder = new ShardFolder(path, volume, store, { ...NO_FILES, lengths, hashing: files.hashing }, token);
      await syncFolders(path, [STATE_FOLDER]);
      await folder.committer.commit();
      return folder;
    } catch (error) {
      folder?.files.close();
      store?.close();
      fileLockRelease(token);
      throw error;
    }
  }

  /** What is not committed is dropped. */
  async close(): Promise<void> {
    this.usage.close();
    await this.committer.idle();
    this.files.close();
    try {
      this.store.close();
    } finally {
      fileLockRelease(this.lockToken);
    }
    await rm(join(this.path, SPOOL_FOLDER), { recursive: true, force: true });
  }
}
