import { existsSync } from "node:fs";
import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileLockRelease, tryFileLock } from "@harperfast/rocksdb-js";
import type { CrawlPlan } from "../crds/crawl-plan.ts";
import { InputError, messageOf } from "../crds/input-error.ts";
import { AppendedFiles, type FileState, syncFolders } from "./commit/appended-files.ts";
import { Committer } from "./commit/committer.ts";
import { ARCHIVE_FOLDER, recoverFiles } from "./commit/recover-files.ts";
import { Store } from "./commit/store.ts";
import { FORMAT_VERSION, keys } from "./frontier/keys.ts";
import { LOG_FILES } from "./reports/logs.ts";

export const SPOOL_FOLDER = "spool";
/** What a crawl leaves for its users. */
export const OUTPUT_FOLDERS = [ARCHIVE_FOLDER, "logs", "config"];

interface Identity {
  format: number;
  job: string;
}

async function lock(path: string): Promise<number> {
  let token: number;
  try {
    for (const folder of [...OUTPUT_FOLDERS, "state"]) await mkdir(join(path, folder), { recursive: true });
    token = tryFileLock(join(path, "state", "trawl.lock"));
  } catch (error) {
    throw new InputError(`cannot write to ${path}: ${messageOf(error)}`, "FolderUnwritable");
  }
  if (!token) throw new InputError(`${path}: another crawl is running in this folder`, "FolderInUse");
  return token;
}

/** Refuses a folder that recovery would harm. */
async function checkIdentity(path: string, found: Identity | undefined, job: string): Promise<void> {
  if (!found) {
    const names = await Promise.all([ARCHIVE_FOLDER, "logs"].map((folder) => readdir(join(path, folder))));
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
  readonly store: Store;
  readonly files: AppendedFiles;
  readonly committer: Committer;
  private readonly lockToken: number;

  private constructor(path: string, store: Store, lengths: Record<string, number>, lockToken: number) {
    this.path = path;
    this.store = store;
    this.files = new AppendedFiles(path, lengths);
    this.committer = new Committer(store, this.files);
    this.lockToken = lockToken;
  }

  static async open(path: string, job: string): Promise<ShardFolder> {
    const token = await lock(path);
    let store: Store | undefined;
    try {
      await rm(join(path, SPOOL_FOLDER), { recursive: true, force: true });
      await mkdir(join(path, SPOOL_FOLDER));
      store = new Store(join(path, "state"));
      await checkIdentity(path, store.get(keys.identity), job);
      const lengths = await recoverFiles(path, store.get<FileState>(keys.files) ?? { lengths: {}, renames: {} });
      // Committed before their first line, so that recovery knows to cut them back.
      for (const log of Object.values(LOG_FILES)) lengths[log] ??= 0;
      store.put(keys.identity, { format: FORMAT_VERSION, job } satisfies Identity);
      const folder = new ShardFolder(path, store, lengths, token);
      await syncFolders(path, ["state"]);
      await folder.committer.commit();
      return folder;
    } catch (error) {
      store?.close();
      fileLockRelease(token);
      throw error;
    }
  }

  /** Keeps a record of each revision that the crawl has run under. */
  async recordPlan(plan: CrawlPlan, revision: string): Promise<void> {
    const file = join(this.path, "config", `plan-${revision}.json`);
    if (existsSync(file) && this.store.get(keys.seeded) === revision) return;
    await writeFile(file, `${JSON.stringify(plan, null, 2)}\n`, { flush: true });
  }

  /** What is not committed is dropped. */
  async close(): Promise<void> {
    await this.committer.idle();
    try {
      this.store.close();
    } finally {
      fileLockRelease(this.lockToken);
    }
    await rm(join(this.path, SPOOL_FOLDER), { recursive: true, force: true });
  }
}
