import { rm, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Trouble, UploadTotals } from "../../crds/control.ts";
import type { Settings } from "../../crds/settings.ts";
import { messageOf, printable } from "../../crds/values/input-error.ts";
import type { StoreKeys } from "../auth/credentials.ts";
import { ServiceGuard } from "../fetch/service-guard.ts";
import type { Alerts } from "../logs/alerts.ts";
import { ARCHIVE_FOLDERS, MIRROR_FOLDER, SET_ASIDE_FOLDER } from "../storage/layout.ts";
import { splitRoot } from "../storage/output-paths.ts";
import type { Bucket } from "./bucket.ts";
import type { Pending, UploadQueue } from "./upload-queue.ts";

const AT_ONCE = 4;
const BATCH = 500;
const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 30_000;
/** A failure or two is ordinary, and not worth a word in the status. */
const QUIET_FAILURES = 2;
const BULKY = new RegExp(
  `^(${SET_ASIDE_FOLDER}/\\d+/)?(${[...Object.values(ARCHIVE_FOLDERS), MIRROR_FOLDER].join("|")})/`,
);

export interface Destination {
  settings: Settings["output"]["upload"];
  keys: StoreKeys | undefined;
  /** The non-public networks in which an endpoint may be. */
  networks: string[];
  /** The job's folder in the bucket, and this shard's in that. */
  job: string;
  shard: string;
}

/** Copies closed files to a bucket, for as long as it takes. A file stays on the volume until its copy is confirmed. */
export class Uploader {
  readonly destination: Destination;
  private readonly root: string;
  private readonly uploads: UploadQueue;
  private readonly alerts: Alerts;
  private readonly stopped = new AbortController();
  private bucket: Bucket | undefined;
  private round: Promise<void> | undefined;
  private failures = 0;
  private retryAt = 0;
  private cause = "";

  /** `root` is the shard's folder. */
  constructor(root: string, uploads: UploadQueue, alerts: Alerts, destination: Destination) {
    this.root = root;
    this.uploads = uploads;
    this.alerts = alerts;
    this.destination = destination;
  }

  get fault(): Trouble | undefined {
    return this.failures > QUIET_FAILURES ? { reason: "UploadFailing", message: this.cause } : undefined;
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
    const { uploads } = this;
    if (this.round || uploads.pending === 0 || Date.now() < this.retryAt) return;
    const batch: [string, Pending][] = [];
    for (const entry of uploads.waiting()) if (batch.push(entry) === BATCH) break;
    this.round = this.sendAll(batch).finally(() => (this.round = undefined));
  }

  async close(): Promise<void> {
    this.stopped.abort();
    await this.round;
    this.bucket?.close();
  }

  /** One file that cannot be sent holds up no other, but each sender gives up at its first failure. */
  private async sendAll(batch: [string, Pending][]): Promise<void> {
    const causes: string[] = [];
    const sender = async (): Promise<void> => {
      for (let entry = batch.shift(); entry && !this.stopped.signal.aborted; entry = batch.shift()) {
        try {
          this.uploads.confirm(entry[0], await this.send(...entry));
        } catch (error) {
          const { name } = error as Error;
          return void causes.push(
            `cannot upload ${entry[0]} to ${this.totals.location}: ${name === "Error" ? "" : `${name}: `}${messageOf(error)}`,
          );
        }
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, sender));
    this.failures = causes.length > 0 ? this.failures + 1 : 0;
    this.retryAt = this.failures && Date.now() + Math.min(FIRST_RETRY_MS * 2 ** (this.failures - 1), LAST_RETRY_MS);
    this.cause = printable(causes[0] ?? "", 800);
  }

  private keyOf(path: string): string {
    return `${this.destination.job}/${this.destination.shard}/${splitRoot(path)[1]}`;
  }

  /** Every step can be repeated after a kill. Gives the file's size, unless it has been counted before. */
  private async send(path: string, { from }: Pending): Promise<number | undefined> {
    const { settings, keys, networks } = this.destination;
    // The SDK is large, and most crawls do without it.
    const { Bucket } = await import("./bucket.ts");
    this.bucket ??= new Bucket(settings, keys, new ServiceGuard(networks), this.stopped.signal);
    const { bucket } = this;
    const file = join(this.root, path);
    const key = this.keyOf(path);
    const local = (await stat(file).catch(() => undefined))?.size;
    const moved = from === undefined ? undefined : await bucket.sizeOf(this.keyOf(from));

    let size = local;
    if (local !== undefined) await bucket.put(key, file, local);
    else if (from !== undefined && moved !== undefined) await bucket.copy(this.keyOf(from), key, moved);
    else size = await bucket.sizeOf(key);
    if (size === undefined && moved === undefined)
      this.alerts.raise({ key: "output.upload", message: `output.upload: ${path} was deleted before it was uploaded` });

    if (from !== undefined && moved !== undefined) await bucket.remove(this.keyOf(from));
    if (settings.deleteLocal && BULKY.test(splitRoot(path)[1])) await rm(file, { force: true });
    return moved === undefined ? size : undefined;
  }
}
