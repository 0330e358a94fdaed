import type { Readable } from "node:stream";
import type { ShardFile } from "../../crds/control.ts";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { output } from "../../crds/settings/output.ts";
import { InputError, printable } from "../../crds/values/input-error.ts";
import type { StoreKeys } from "../auth/credentials.ts";
import { ServiceGuard, serviceNetworksOf } from "../fetch/service-guard.ts";
import type { ByteRange } from "../storage/byte-range.ts";
import type { Bucket } from "./bucket.ts";
import { causeOf } from "./store-errors.ts";

/** The reason of the InputError for a bucket that cannot be read. */
export const BUCKET_UNREADABLE = "BucketUnreadable";

/** A job's folder in its bucket. `volume` is that of shard 0. */
export function folderInBucket(prefix: string, job: string, volume: string | undefined): string {
  return [...prefix.split("/").filter(Boolean), job, volume].join("/");
}

export interface BucketReading {
  /** The plans that the shard has had, the newest first. */
  plans: CrawlPlan[];
  volume: string | undefined;
  shard: number;
  /** Throws an InputError if there are none. Nothing stands for the process's own identity. */
  keysFor: (plan: CrawlPlan) => StoreKeys | undefined;
}

export interface BucketListing {
  files: ShardFile[];
  /** Why a bucket could not be asked. */
  failure?: string;
}

interface Place {
  plan: CrawlPlan;
  settings: ReturnType<typeof output.parse>["upload"];
  /** The shard's folder, with a final slash. */
  prefix: string;
  bucket?: Promise<Bucket>;
}

/** Reads what a shard has uploaded. An edit can change the bucket, so each one that a plan has named is asked. */
export class UploadedFiles {
  private readonly places = new Map<string, Place>();
  private readonly keysFor: BucketReading["keysFor"];
  private readonly closing = new AbortController();

  constructor({ plans, volume, shard, keysFor }: BucketReading) {
    this.keysFor = keysFor;
    for (const plan of plans) {
      const settings = output.safeParse({ upload: plan.settings.output?.upload }).data?.upload;
      if (!settings?.bucket) continue;
      const prefix = `${folderInBucket(settings.prefix, plan.name, volume)}/shard-${shard}/`;
      const id = [settings.endpoint, settings.bucket, prefix].join(" ");
      if (!this.places.has(id)) this.places.set(id, { plan, settings, prefix });
    }
  }

  async list(folder: string): Promise<BucketListing> {
    const files = new Map<string, ShardFile>();
    let failure: string | undefined;
    for (const place of this.places.values()) {
      try {
        for await (const { key, length } of (await this.bucketOf(place)).list(`${place.prefix}${folder}/`)) {
          const path = key.slice(place.prefix.length);
          if (!files.has(path)) files.set(path, { path, length });
        }
      } catch (error) {
        failure ??= this.explain(place, error);
      }
    }
    return { files: [...files.values()], failure };
  }

  /** Gives nothing if no bucket has the file. */
  async open(path: string, range: ByteRange): Promise<Readable | undefined> {
    let failure: string | undefined;
    for (const place of this.places.values()) {
      try {
        const bytes = await (await this.bucketOf(place)).read(place.prefix + path, range);
        if (bytes) return bytes;
      } catch (error) {
        failure ??= this.explain(place, error);
      }
    }
    if (failure !== undefined) throw new InputError(failure, BUCKET_UNREADABLE);
    return undefined;
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled([...this.places.values()].map(async ({ bucket }) => (await bucket)?.close()));
  }

  private explain({ settings, prefix }: Place, error: unknown): string {
    return `cannot read s3://${settings.bucket}/${prefix}: ${printable(causeOf(error), 400)}`;
  }

  private bucketOf(place: Place): Promise<Bucket> {
    const { plan, settings } = place;
    const keys = this.keysFor(plan);
    const guard = new ServiceGuard(serviceNetworksOf(plan), plan.deniedNetworks);
    if (settings.endpoint) guard.checkUrl(settings.endpoint);
    place.bucket ??= import("./bucket.ts").then(({ Bucket }) => new Bucket(settings, keys, guard, this.closing.signal));
    return place.bucket;
  }
}
