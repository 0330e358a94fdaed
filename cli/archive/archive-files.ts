import { posix } from "node:path";
import { Readable } from "node:stream";
import type { ByteRange } from "../../crawler-pod/pod/range-route.ts";
import { archivePathOf, OPEN_SUFFIX } from "../../crawler-pod/storage/layout.ts";
import { splitRoot } from "../../crawler-pod/storage/output-paths.ts";
import type { ShardFile } from "../../crds/control.ts";
import { InputError, printable } from "../../crds/values/input-error.ts";
import { hasStatus } from "../../kube/api-client.ts";
import { allShards, type Job } from "../job/job.ts";
import { begunStatus, filesOf } from "../job/job-reports.ts";
import { lacksRoute } from "../job/shards.ts";

export type { ByteRange };

/** The reason of the InputError for a file that is neither on its volume nor in the bucket. */
export const FILE_MISSING = "FileMissing";

/** An ARC or a WARC. While it is open, `path` ends in .open and `length` is what is committed. */
export interface ArchiveFile extends ShardFile {
  shard: number;
  /** As an index line gives it: with no folder and no .open. */
  name: string;
  /** It is only in the bucket. */
  inBucket?: true;
}

export interface BucketAccess {
  /** A YAML file with the Secret of the job's bucket. Without it, a folder's keys come from the environment. */
  secrets?: string;
}

function archivesAmong(shard: number, files: ShardFile[]): ArchiveFile[] {
  return files.flatMap((file) => {
    const name = posix.basename(file.path, OPEN_SUFFIX);
    const path = archivePathOf(name);
    return path && [path, path + OPEN_SUFFIX].includes(splitRoot(file.path)[1]) ? { ...file, shard, name } : [];
  });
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
  readonly access: BucketAccess;
  /** The files of the shards whose pods cannot send ranges. */
  private readonly ofOldPods = new Map<number, ArchiveFile[]>();

  constructor(job: Job, access: BucketAccess = {}) {
    this.job = job;
    this.access = access;
  }

  /** Of all shards, without those that a restore has set aside. */
  async list(): Promise<ArchiveFile[]> {
    const shards = allShards(await begunStatus(this.job));
    const lists = await Promise.all(shards.map(async (shard) => archivesAmong(shard, await filesOf(this.job, shard))));
    return lists.flat();
  }

  /** A file that `list` has given. */
  openFile(file: ArchiveFile): Promise<Readable> {
    return this.job.shards.openFile(file.shard, file);
  }

  /** A range of the file that an index line names, with no listing. It ends early where the file does. */
  async openRange(shard: number, name: string, range: ByteRange): Promise<Readable> {
    if (!archivePathOf(name)) throw new InputError(`${printable(name)}: is no archive file's name`);
    try {
      return await this.rangeOnVolume(shard, name, range);
    } catch (error) {
      if (!hasStatus(error, 410)) throw error;
      throw new InputError(`shard-${shard}/${archivePathOf(name)}: is missing`, FILE_MISSING);
    }
  }

  close(): Promise<void> {
    this.ofOldPods.clear();
    return Promise.resolve();
  }

  private async rangeOnVolume(shard: number, name: string, { offset, length }: ByteRange): Promise<Readable> {
    const { job, ofOldPods } = this;
    if (!ofOldPods.has(shard)) {
      try {
        return await job.shards.openBytes(shard, "range", { name, offset, length });
      } catch (error) {
        if (!lacksRoute(error)) throw error;
      }
    }
    // A pod of release 0.1.0 sends a file only from its start.
    const find = (): ArchiveFile | undefined => ofOldPods.get(shard)?.find((file) => file.name === name);
    if (!find()) ofOldPods.set(shard, archivesAmong(shard, await filesOf(job, shard)));
    const file = find() ?? { path: archivePathOf(name) ?? "" };
    const start = await job.shards.openFile(shard, { ...file, length: offset + length });
    return Readable.from(without(start, offset), { objectMode: false }).once("close", () => start.destroy());
  }
}
