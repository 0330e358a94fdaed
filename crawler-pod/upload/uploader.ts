import { rmSync } from "node:fs";
import { rm, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Trouble, UploadTotals } from "../../crds/control.ts";
import type { Settings } from "../../crds/settings.ts";
import { printable } from "../../crds/values/input-error.ts";
import type { StoreKeys } from "../auth/credentials.ts";
import { ServiceGuard } from "../fetch/service-guard.ts";
import type { Alerts } from "../logs/alerts.ts";
import type { Logs } from "../logs/logs.ts";
import { inWholeBlocks } from "../storage/count-files.ts";
import { BULKY_FOLDERS, FINAL_CHECKSUMS, MIRROR_FOLDER, SET_ASIDE_FOLDER } from "../storage/layout.ts";
import { splitRoot } from "../storage/output-paths.ts";
import type { ShardFolder } from "../storage/shard-folder.ts";
import type { Bucket } from "./bucket.ts";
import { FailedUploads } from "./failed-uploads.ts";
import { causeOf, isRefusal } from "./store-errors.ts";
import type { Pending, UploadQueue } from "./upload-queue.ts";

const AT_ONCE = 4;
const BATCH = 500;
const BULKY = new RegExp(`^(${SET_ASIDE_FOLDER}/\\d+/)?(${BULKY_FOLDERS.join("|")})/`);

/** The logs, and the checksums that each new log brings. */
const OF_LOGS = /^(logs|checksums)\//;

const DELETED = {
  key: "output.upload",
  message: "output.upload: files were deleted before they were uploaded: see alerts.log",
};

export interface Destination {
  settings: Settings["output"]["upload"];
  keys: StoreKeys | undefined;
  /** The non-public networks in which an endpoint may be. */
  networks: string[];
  deniedNetworks: string[] | undefined;
  /** The job's folder in the bucket, and this shard's in that. */
  job: string;
  shard: string;
}

interface UploadServices {
  folder: Pick<ShardFolder, "path" | "usage">;
  uploads: UploadQueue;
  alerts: Alerts;
  logs: Logs;
}

/** Unset only for a file that is gone. One that cannot be read must stay in the queue. */
async function sizeOnVolume(file: string): Promise<number | undefined> {
  try {
    return (await stat(file)).size;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

/** Deleting a file is the way to give it up, also where the store will not even be asked about its key. */
function ignoreRefusal(error: unknown): undefined {
  if (!isRefusal(error)) throw error;
}

/** Copies closed files to a bucket, for as long as it takes. A file stays on the volume until its copy is confirmed. */
export class Uploader {
  readonly destination: Destination;
  private readonly folder: UploadServices["folder"];
  private readonly uploads: UploadQueue;
  private readonly alerts: Alerts;
  private readonly logs: Logs;
  private readonly failed = new FailedUploads();
  private readonly stopped = new AbortController();
  private bucket: Bucket | undefined;
  private round: Promise<void> | undefined;
  /** The next round begins after it, so that files which keep failing hold up no others. */
  private lastTried = "";

  constructor({ folder, uploads, alerts, logs }: UploadServices, destination: Destination) {
    this.folder = folder;
    this.uploads = uploads;
    this.alerts = alerts;
    this.logs = logs;
    this.destination = destination;
  }

  get fault(): Trouble | undefined {
    const message = this.failed.problem;
    return message === undefined ? undefined : { reason: "UploadFailing", message };
  }

  get totals(): UploadTotals {
    const { settings, job } = this.destination;
    return {
      location: `s3://${settings.bucket}/${job}`,
      pending: this.uploads.pending,
      ...this.uploads.uploaded,
    };
  }

  /** Begins a round of uploads if none is under way. Only between commits. */
  startRound(): void {
    const { uploads, failed } = this;
    if (this.round || uploads.pending === 0 || !failed.storeIsDue) return;
    const batch: [string, Pending][] = [];
    for (const entry of uploads.waiting(this.lastTried))
      if (failed.isDue(entry[0]) && !uploads.isHeldBack(...entry) && batch.push(entry) === BATCH) break;
    this.round = this.sendAll(batch).finally(() => (this.round = undefined));
  }

  async close(): Promise<void> {
    this.stopped.abort();
    await this.round;
    await this.bucket?.close();
  }

  /** A sender goes on after a refusal, which is of one file. It gives up at any other failure. */
  private async sendAll(batch: [string, Pending][]): Promise<void> {
    const { signal } = this.stopped;
    let firstCause: string | undefined;
    let sent = 0;
    const sender = async (): Promise<void> => {
      for (let entry = batch.shift(); entry && !signal.aborted; entry = batch.shift()) {
        const [path, pending] = entry;
        this.lastTried = path;
        try {
          const bytes = await this.send(path, pending);
          if (this.uploads.isCurrent(path, pending)) this.uploads.confirm(path, bytes);
          this.failed.noteSuccess(path);
          sent++;
        } catch (error) {
          // A file that is replaced while it is read does not fit its checksum.
          if (!this.uploads.isCurrent(path, pending)) continue;
          const cause = this.noteFailure(path, error);
          firstCause ??= cause;
          if (!isRefusal(error)) return;
        }
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, sender));
    if (sent === 0 && firstCause) this.failed.noteFailedRound(firstCause);
  }

  private noteFailure(path: string, error: unknown): string {
    const why = printable(causeOf(error).replace(/\.$/, ""), 400);
    const cause = (name: string): string => `cannot upload ${name} to ${this.totals.location}: ${why}`;
    const short = cause(printable(path, 200));
    // A line about a log would begin another log to be refused, without end.
    if (this.failed.noteFailure(path, short, isRefusal(error)) && !OF_LOGS.test(path))
      this.logs.note("alerts", `output.upload: ${cause(path)}. It stays on the volume, and is tried again`);
    return short;
  }

  private keyOf(path: string): string {
    return `${this.destination.job}/${this.destination.shard}/${splitRoot(path)[1]}`;
  }

  /** Before an object is overwritten or removed. A copy that is there is from before a kill, and the object may be newer. */
  private async keepOlderVersion(bucket: Bucket, path: string): Promise<void> {
    const keepAs = this.uploads.keepAs(path);
    if (keepAs === undefined) return;
    const size = await bucket.sizeOf(this.keyOf(path));
    if (size !== undefined && (await bucket.sizeOf(this.keyOf(keepAs))) === undefined)
      await bucket.copy(this.keyOf(path), this.keyOf(keepAs), size);
    this.uploads.noteKept(path, keepAs);
  }

  /** Every step can be repeated after a kill. Gives the file's size, unless it has been counted before. */
  private async send(path: string, pending: Pending): Promise<number | undefined> {
    const { from, replaced } = pending;
    const { settings, keys, networks, deniedNetworks } = this.destination;
    // The SDK is large, and most crawls do without it.
    const { Bucket } = await import("./bucket.ts");
    this.bucket ??= new Bucket(settings, keys, new ServiceGuard(networks, deniedNetworks), this.stopped.signal);
    const { bucket } = this;
    const file = join(this.folder.path, path);
    const key = this.keyOf(path);
    const local = await sizeOnVolume(file);
    await this.keepOlderVersion(bucket, from ?? path);
    // They may be of the file before.
    if (replaced) await bucket.abortParts(key);
    const moved = from === undefined ? undefined : await bucket.sizeOf(this.keyOf(from));

    let size = local;
    if (local !== undefined) await bucket.put(key, file, local);
    else if (from !== undefined && moved !== undefined) await bucket.copy(this.keyOf(from), key, moved);
    else size = await bucket.sizeOf(key).catch(ignoreRefusal);
    if (!this.uploads.isCurrent(path, pending)) return undefined;
    // The crawl itself removes its final checksums when it goes on, and writes them again at its end.
    if (size === undefined && moved === undefined && path !== FINAL_CHECKSUMS) {
      this.alerts.raise(DELETED);
      this.logs.note("alerts", `output.upload: ${path} was deleted before it was uploaded`);
    }

    if (from !== undefined && moved !== undefined) await bucket.remove(this.keyOf(from));
    if (settings.deleteLocal && BULKY.test(splitRoot(path)[1]) && this.uploads.isCurrent(path, pending)) {
      // No commit may put a newer version there between the check and the removal.
      if (path.startsWith(`${MIRROR_FOLDER}/`)) rmSync(file, { force: true });
      else await rm(file, { force: true });
      this.folder.usage.noteChange(path, -inWholeBlocks(local ?? 0));
    }
    return moved === undefined ? size : undefined;
  }
}
