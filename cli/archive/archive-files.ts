import { posix } from "node:path";
import { Readable } from "node:stream";
import type { ByteRange } from "../../crawler-pod/storage/byte-range.ts";
import {
  ARCHIVE_FOLDERS,
  archivePathOf,
  BULKY_FOLDERS,
  CHECKSUM_FOLDER,
  OPEN_SUFFIX,
  SET_ASIDE_FOLDER,
  splitRoot,
  UNLISTED_FILES,
} from "../../crawler-pod/storage/layout.ts";
import { checksumPathOf } from "../../crawler-pod/storage/manifest.ts";
import { BUCKET_UNREADABLE } from "../../crawler-pod/upload/uploaded-files.ts";
import { SAFE_PATH, type ShardFile } from "../../crds/control.ts";
import { hasEnded, type JobStatus } from "../../crds/job-status.ts";
import { InputError, printable } from "../../crds/values/input-error.ts";
import { hasStatus } from "../../kube/api-client.ts";
import { allShards, type Job } from "../job/job.ts";
import { begunStatus } from "../job/job-status.ts";
import { filesOf } from "../job/shard-files.ts";
import { lacksRoute } from "../job/shards.ts";
import { type BucketAccess, JobBucket } from "./job-bucket.ts";
import { StoredPlans } from "./stored-plans.ts";

export type { BucketAccess, ByteRange };

/** The reason of the InputError for a file that is neither on its volume nor in the bucket. */
export const FILE_MISSING = "FileMissing";

/** While it is open, `length` is what is committed. */
export interface JobFile extends ShardFile {
  shard: number;
  /** It is only in the bucket. */
  inBucket?: true;
}

/** An ARC or a WARC. While it is open, `path` ends in .open. */
export interface ArchiveFile extends JobFile {
  /** As an index line gives it: with no folder and no .open. */
  name: string;
}

/** A file's path in the bucket and in the manifest: without its place among output.paths, and without .open. */
export function closedPathOf({ path, growing }: ShardFile): string {
  const [, rest] = splitRoot(path);
  return growing !== undefined && rest.endsWith(OPEN_SUFFIX) ? rest.slice(0, -OPEN_SUFFIX.length) : rest;
}

export function archivesAmong(files: JobFile[]): ArchiveFile[] {
  return files.flatMap((file) => {
    const name = posix.basename(closedPathOf(file));
    return archivePathOf(name) === closedPathOf(file) ? { ...file, name } : [];
  });
}

/** The archive file that an index or a checksum is of. */
function archiveNamedBy(file: ShardFile): string | undefined {
  const [, index, checksum] = /^(?:index\/(.+)\.cdxj|checksums\/(.+)\.sha256)$/.exec(closedPathOf(file)) ?? [];
  return archivePathOf(index ?? checksum ?? "");
}

async function* without(bytes: AsyncIterable<Buffer>, first: number): AsyncGenerator<Buffer> {
  let left = first;
  for await (const chunk of bytes) {
    if (chunk.length > left) yield chunk.subarray(left);
    left -= Math.min(left, chunk.length);
  }
}

/** A job's archive files, wherever they are. Make one for each job, and close it. */
export class ArchiveFiles {
  readonly job: Job;
  readonly plans: StoredPlans;
  private readonly bucket: JobBucket;
  /** The files of the shards whose pods cannot send ranges. */
  private readonly ofOldPods = new Map<number, ArchiveFile[]>();

  constructor(job: Job, access: BucketAccess = {}) {
    this.job = job;
    this.plans = new StoredPlans(job);
    this.bucket = new JobBucket(job, access, this.plans);
  }

  /** Of all shards, without those that a restore has set aside. */
  async list(): Promise<ArchiveFile[]> {
    const status = await begunStatus(this.job);
    const lists = await Promise.all(allShards(status).map((shard) => this.listShard(shard, status)));
    return archivesAmong(lists.flat());
  }

  /** All that is on a shard's volume and not set aside, and the archive files that are only in the bucket. */
  async listShard(shard: number, status: JobStatus): Promise<JobFile[]> {
    const { shards } = this.job;
    const listed = await shards.get<ShardFile[]>(shard, "files", { acceptCut: "" });
    const unsafe = listed.find(({ path }) => !SAFE_PATH.test(path));
    if (unsafe) throw new Error(`${shards.nameOf(shard)} lists a file with an unsafe name: ${unsafe.path}`);
    const files = listed
      .filter((file) => !closedPathOf(file).startsWith(`${SET_ASIDE_FOLDER}/`))
      .map(({ path, length, growing }) => ({ path, length, growing, shard }));

    const present = new Set(files.map(closedPathOf));
    const named = new Set(files.flatMap((file) => archiveNamedBy(file) ?? []));
    const absent = [...named].filter((path) => !present.has(path));
    const namesAll = !present.has(UNLISTED_FILES) && [...present].some((path) => path.startsWith(CHECKSUM_FOLDER));
    if (absent.length === 0 && (namesAll || !status.uploads)) return files;
    const uploaded = await this.listBucket(shard, Object.values(ARCHIVE_FOLDERS), files, absent);
    // A running job may have closed and uploaded more since its volume was listed.
    const belongs = ({ path }: JobFile): boolean => named.has(path) || named.size === 0 || hasEnded(status.phase);
    return [...files, ...uploaded.filter(belongs)];
  }

  /** As `listShard`, but where a copy has kept an open file that has gone to the bucket since, with the closed one. */
  async listToRead(shard: number, status: JobStatus): Promise<JobFile[]> {
    const listed = await this.listShard(shard, status);
    const closed = new Set(listed.filter(({ growing }) => !growing).map(closedPathOf));
    const stale = archivesAmong(
      listed.filter((file) => file.growing && closed.has(checksumPathOf(closedPathOf(file)))),
    );
    if (stale.length === 0) return listed;
    const wanted = stale.map(closedPathOf);
    const rest = listed.filter((file) => !file.growing || !wanted.includes(closedPathOf(file)));
    const uploaded = await this.listBucket(shard, Object.values(ARCHIVE_FOLDERS), rest, wanted);
    return [...rest, ...uploaded.filter(({ path }) => wanted.includes(path))];
  }

  /**
   * The files of some folders that are in the bucket and not `onVolume`. A bucket that cannot be read is an error only
   * if `deleteLocal` may have left one of the `wanted` there.
   */
  async listBucket(shard: number, folders: string[], onVolume: JobFile[], wanted: string[]): Promise<JobFile[]> {
    const uploads = (await this.plans.among(shard, onVolume)).map(({ plan }) => plan?.settings.output?.upload);
    const deletes = uploads.some((upload) => upload?.bucket && upload.deleteLocal);
    if (!deletes && (wanted.length === 0 || !uploads.some((upload) => upload?.bucket))) return [];
    const listings = await Promise.all(folders.map((folder) => this.bucket.list(shard, folder)));
    const present = new Set(onVolume.map(closedPathOf));
    const files = listings.flatMap((listing) => listing.files).filter(({ path }) => !present.has(path));
    const found = new Set(files.map(({ path }) => path));
    const failure = listings.find((listing) => listing.failure !== undefined)?.failure;
    const hasNone =
      files.length === 0 && !onVolume.some((file) => BULKY_FOLDERS.includes(closedPathOf(file).split("/")[0] ?? ""));
    if (deletes && failure !== undefined && (hasNone || wanted.some((path) => !found.has(path))))
      throw new InputError(`${this.job.name} has files that are only in its bucket: ${failure}`, BUCKET_UNREADABLE);
    return files.map(({ path, length }) => ({ path, length, shard, inBucket: true }));
  }

  /** A file that has been listed, also if it has been closed or uploaded since. It ends early where the file does. */
  async openFile(file: JobFile): Promise<Readable> {
    const { shard, length } = file;
    if (length === 0) return Readable.from([]);
    try {
      if (!file.inBucket) return await this.job.shards.openFile(shard, file);
    } catch (error) {
      if (!hasStatus(error, 410)) throw error;
    }
    return this.fromBucket(shard, closedPathOf(file), { offset: 0, length });
  }

  /** A range of the file that an index line names, with no listing. It ends early where the file does. */
  async openRange(shard: number, name: string, range: ByteRange): Promise<Readable> {
    const path = archivePathOf(name);
    if (!path) throw new InputError(`${printable(name)}: is no archive file's name`);
    try {
      return await this.rangeOnVolume(shard, path, range);
    } catch (error) {
      if (!hasStatus(error, 410)) throw error;
      return this.fromBucket(shard, path, range);
    }
  }

  close(): Promise<void> {
    this.ofOldPods.clear();
    return this.bucket.close();
  }

  private async fromBucket(shard: number, path: string, range: ByteRange): Promise<Readable> {
    const mayBeThere = BULKY_FOLDERS.includes(path.split("/")[0] ?? "");
    const bytes = mayBeThere ? await this.bucket.open(shard, path, range) : undefined;
    if (!bytes) throw new InputError(`shard-${shard}/${path}: is missing`, FILE_MISSING);
    return bytes;
  }

  private async rangeOnVolume(shard: number, path: string, { offset, length }: ByteRange): Promise<Readable> {
    const { job, ofOldPods } = this;
    const name = posix.basename(path);
    if (!ofOldPods.has(shard)) {
      try {
        return await job.shards.openBytes(shard, "range", { name, offset, length });
      } catch (error) {
        if (!lacksRoute(error)) throw error;
      }
    }
    // A pod of release 0.1.0 sends a file only from its start.
    const find = (): ArchiveFile | undefined => ofOldPods.get(shard)?.find((file) => file.name === name);
    if (!find()) ofOldPods.set(shard, archivesAmong((await filesOf(job, shard)).map((file) => ({ ...file, shard }))));
    const start = await job.shards.openFile(shard, { ...(find() ?? { path }), length: offset + length });
    return Readable.from(without(start, offset), { objectMode: false }).once("close", () => start.destroy());
  }
}
