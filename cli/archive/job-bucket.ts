import type { Readable } from "node:stream";
import { type StoreKeys, storeKeysIn } from "../../crawler-pod/auth/credentials.ts";
import type { ByteRange } from "../../crawler-pod/storage/byte-range.ts";
import { BUCKET_UNREADABLE, type BucketListing, UploadedFiles } from "../../crawler-pod/upload/uploaded-files.ts";
import { SAFE_PATH } from "../../crds/control.ts";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { uploadSecret } from "../../crds/named-secrets.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { hasStatus } from "../../kube/api-client.ts";
import type { Job } from "../job/job.ts";
import { filesOf } from "../job/shard-files.ts";
import { lacksRoute } from "../job/shards.ts";
import type { ResourceSet } from "../manifests/resource-set.ts";
import type { StoredPlans } from "./stored-plans.ts";

export interface BucketAccess {
  /** A YAML file with the Secret of the job's bucket. Without it, keys come from the environment. */
  secrets?: string;
}

/** The SDK's other ways to find keys are not tried: they take seconds to fail, and say nothing that helps. */
function keysFor({ settings }: CrawlPlan, file: ResourceSet | undefined): StoreKeys {
  const name = uploadSecret(settings);
  const fromFile = file && name !== undefined && storeKeysIn({ [name]: file.secret(name) }, settings);
  if (fromFile) return fromFile;
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey, AWS_SESSION_TOKEN } = process.env;
  if (accessKeyId && secretAccessKey) return { accessKeyId, secretAccessKey, sessionToken: AWS_SESSION_TOKEN };
  const flag = name === undefined ? "" : `, or give the YAML file with the Secret ${name} as --secrets FILE`;
  throw new InputError(`there are no keys for it. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY${flag}`);
}

/**
 * What a job has uploaded. Its pods read that with their Secret. This machine does so for a folder, and for pods that
 * cannot: those of release 0.1.0 and those of a deleted job.
 */
export class JobBucket {
  private readonly job: Job;
  private readonly access: BucketAccess;
  private readonly plans: StoredPlans;
  private readonly direct = new Map<number, Promise<UploadedFiles>>();

  constructor(job: Job, access: BucketAccess, plans: StoredPlans) {
    this.job = job;
    this.access = access;
    this.plans = plans;
  }

  async list(shard: number, folder: string): Promise<BucketListing> {
    const { files, failure } = await this.ask(
      shard,
      () => this.job.shards.get<BucketListing>(shard, "bucket", { folder }),
      (uploaded) => uploaded.list(folder),
    );
    return { files: files.filter(({ path }) => SAFE_PATH.test(path) && path.startsWith(`${folder}/`)), failure };
  }

  /** Gives nothing if the file is not there, or the job has no bucket. */
  open(shard: number, path: string, range: ByteRange): Promise<Readable | undefined> {
    const viaPod = (): Promise<Readable | undefined> =>
      this.job.shards.openBytes(shard, "bucket", { path, ...range }).catch((error: unknown) => {
        if (hasStatus(error, 410)) return undefined;
        throw hasStatus(error, 424) ? new InputError(messageOf(error), BUCKET_UNREADABLE) : error;
      });
    return this.ask(shard, viaPod, (uploaded) => uploaded.open(path, range));
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.direct.values()].map(async (uploaded) => (await uploaded).close()));
    this.direct.clear();
  }

  private async ask<T>(
    shard: number,
    viaPod: () => Promise<T>,
    directly: (uploaded: UploadedFiles) => Promise<T>,
  ): Promise<T> {
    if (!this.job.folder && this.access.secrets === undefined && !this.direct.has(shard)) {
      try {
        return await viaPod();
      } catch (error) {
        if (!lacksRoute(error)) throw error;
      }
    }
    const opening = this.direct.get(shard) ?? this.openDirectly(shard);
    this.direct.set(shard, opening);
    return directly(
      await opening.catch((error: unknown) => {
        this.direct.delete(shard);
        throw error;
      }),
    );
  }

  private async openDirectly(shard: number): Promise<UploadedFiles> {
    const { job, access } = this;
    const { control } = (await job.read()).status;
    // Few lookups need it, and it would slow the start of each.
    const { ResourceSet } = await import("../manifests/resource-set.ts");
    const file = access.secrets === undefined ? undefined : await ResourceSet.read([access.secrets]);
    const isCurrent = ({ path }: { path: string }): number => Number(path.includes(`-${control?.revision}.`));
    const stored = await this.plans.among(shard, await filesOf(job, shard, true));
    const plans = stored.sort((a, b) => isCurrent(b) - isCurrent(a)).flatMap(({ plan }) => plan ?? []);
    return new UploadedFiles({ plans, volume: control?.volumes[0], shard, keysFor: (plan) => keysFor(plan, file) });
  }
}
