import { z } from "zod";
import type { JobStatus } from "./job-status.ts";
import { patchSchema } from "./patch.ts";
import { podSchema } from "./pod.ts";
import { description, type Resource } from "./resource.ts";
import { settingsSchema } from "./settings.ts";
import type { CelRule } from "./structural-schema.ts";
import { objectName } from "./values/object-name.ts";
import { listSources } from "./values/sources.ts";
import { duration, matching, size } from "./values/units.ts";

/** A StatefulSet's name may have 52 characters, and ours begin with "trawl-". */
export const JOB_NAME = /^[a-z0-9]([a-z0-9-]{0,44}[a-z0-9])?$/;
export const JOB_NAME_HINT = "must be at most 46 lower-case letters, digits and dashes";

export const MAX_REPLICAS = 100;

const NATS_URL = /^(nats|tls):\/\/[^,@ ]+(,(nats|tls):\/\/[^,@ ]+)*$/;

export const DEFAULT_STORAGE_SIZE = "20Gi";

const storage = z.strictObject({
  size: size.prefault(DEFAULT_STORAGE_SIZE).describe("The size of each pod's volume. It can grow, not shrink."),
  className: objectName.optional().describe("The storage class. The cluster's default if unset. Cannot be changed."),
  claims: z
    .array(matching(/^[a-z0-9]([a-z0-9-]*[a-z0-9])?$/, "must be a claim's name", 56))
    .max(8)
    .prefault([])
    .describe("Existing claims that every pod mounts at /volumes/CLAIM, for output.paths. Cannot be changed."),
  whenDeleted: z
    .enum(["Retain", "Delete"])
    .prefault("Retain")
    .describe("What happens to the volumes, and so to the archives, when the job is deleted."),
});

const checkpointName = matching(/^[a-z0-9][a-z0-9-]*$/, "must be lower-case letters, digits and dashes", 63);

const checkpoint = z.strictObject({
  request: checkpointName.max(50).optional().describe("Each new value takes one checkpoint, under that name."),
  every: duration.prefault(0).describe("Takes a checkpoint this often while the job runs. 0 is never."),
  keep: z.int().min(1).max(100).prefault(3).describe("How many of the newest checkpoints are kept."),
});

const A_SOURCE = "must have checkpoint, job or both";

const restore = z
  .strictObject({
    checkpoint: checkpointName.optional().describe("The checkpoint. With job and without this, its final state."),
    job: objectName.optional().describe("Another job of the namespace to take the state from."),
    request: z.string().max(63).optional().describe("Any text. Change it to restore the same checkpoint again."),
  })
  .refine((source) => source.checkpoint ?? source.job, A_SOURCE)
  .meta({ cel: [{ rule: "has(self.checkpoint) || has(self.job)", message: A_SOURCE }] });

const nats = z.strictObject({
  url: matching(NATS_URL, "must be a URL such as nats://host:4222 or tls://host, with no credentials", 1024).describe(
    "The servers, separated by commas. They need JetStream.",
  ),
  secretName: objectName
    .optional()
    .describe("A Secret with any of the keys user, password, token, creds, ca.crt, tls.crt and tls.key."),
});

/** CEL for a field's text, or a fallback. The API server would price optional values as if they had no bound. */
function textOf(object: "self" | "oldSelf", field: string, fallback = ""): string {
  const present = field.split(".").map((_, index, names) => `has(${object}.${names.slice(0, index + 1).join(".")})`);
  return `(${present.join(" && ")} ? ${object}.${field} : '${fallback}')`;
}

function same(field: string, fallback?: string): string {
  return `${textOf("self", field, fallback)} == ${textOf("oldSelf", field, fallback)}`;
}

/** CEL for a field that may be neither changed, added nor removed. */
function unchanged(field: string, fallback?: string): CelRule {
  return { rule: same(field, fallback), message: "cannot be changed", fieldPath: `.${field}` };
}

function storageSize(of: string): string {
  return `quantity(has(${of}.storage) && has(${of}.storage.size) ? string(${of}.storage.size) : '${DEFAULT_STORAGE_SIZE}')`;
}

function claimsOf(of: string): string {
  return `(has(${of}.storage) && has(${of}.storage.claims) ? ${of}.storage.claims : [])`;
}

const SAME_RESTORE = ["job", "checkpoint", "request"].map((field) => same(`restore.${field}`)).join(" && ");

export const jobSpecSchema = z
  .strictObject({
    description: description.describe("What the crawl is for. Written into each archive file's header."),
    profile: objectName
      .optional()
      .describe("A CrawlProfile in the same namespace, taken as it is when the job starts."),
    basedOn: objectName
      .optional()
      .describe("A job whose profile, seeds and settings these are laid over, as they are when this one starts."),
    dedupAgainst: matching(/^([a-z0-9][a-z0-9-]*)?$/, "must be a job's name", 46)
      .optional()
      .describe(
        "An earlier job whose history is taken over once it has ended; empty begins a chain. WARC and dedup.digest become the defaults.",
      ),
    followProfile: z.boolean().prefault(false).describe("Applies later edits of the profile to the running job too."),
    seeds: z
      .array(z.string().max(4096))
      .max(10_000)
      .prefault([])
      .describe("URLs to start from. A line that begins with + only widens the scope, and one with - narrows it."),
    seedsFrom: listSources
      .prefault([])
      .describe("More seeds, from lists with one on each line. They may be CSV, and gzipped."),
    recoverFrom: listSources
      .prefault([])
      .describe(
        "Recovery journals of Heritrix or Trawl. What they have fetched is not fetched again, and the rest is queued. " +
          "A file stands for all the rotated parts beside it, and may be a folder of logs or of a crawl.",
      ),
    dedupIndexes: listSources
      .prefault([])
      .describe(
        "CDX or CDXJ files of archives that are not to be stored again. WARC and dedup.digest become the defaults.",
      ),
    replicas: z
      .int()
      .min(1)
      .max(MAX_REPLICAS)
      .prefault(1)
      .describe("The number of crawler pods. It can change mid-crawl."),
    partitionBy: z
      .enum(["Host", "Domain"])
      .prefault("Host")
      .describe("Domain keeps a registered domain's hosts in one pod, with one cookie jar. Cannot be changed."),
    image: matching(/^[!-~]+$/, "must be an image's name", 512)
      .optional()
      .describe("Trawl's image with your plugins added, if the chart allows it. Cannot be changed."),
    pod: podSchema
      .optional()
      .describe("Where and with what the crawler pods run, as far as the chart allows. An edit replaces them."),
    state: z
      .enum(["Running", "Paused", "Stopped"])
      .prefault("Running")
      .describe("What the job should be doing. A paused job can go on; a stopped one only by a restore."),
    checkpoint: checkpoint.prefault({}).describe("Points that the crawl can be brought back to."),
    restore: restore.optional().describe("Each new value replaces the crawl's state, once. Later files are set aside."),
    patch: patchSchema
      .optional()
      .describe("Each new value fetches what the archive lacks, once, also after the job has ended."),
    nats: nats.optional().describe("An existing NATS cluster, in place of the job's own server. Cannot be changed."),
    storage: storage.prefault({}).describe("The volumes that hold the frontier and the archives."),
    settings: settingsSchema
      .optional()
      .describe("Laid over the profile's settings: objects merge, lists replace, and scope.moreRules add up."),
  })
  .meta({
    cel: [
      {
        rule: `${textOf("oldSelf", "state")} != 'Stopped' || ${same("state")} || (has(self.restore) && !(${SAME_RESTORE}))`,
        message: "a stopped job cannot be started again, except by a restore",
        fieldPath: ".state",
      },
      {
        rule: `!${storageSize("self")}.isLessThan(${storageSize("oldSelf")})`,
        message: "cannot shrink",
        fieldPath: ".storage.size",
      },
      unchanged("storage.className"),
      {
        rule: `${claimsOf("self")} == ${claimsOf("oldSelf")}`,
        message: "cannot be changed",
        fieldPath: ".storage.claims",
      },
      unchanged("dedupAgainst"),
      unchanged("nats.url"),
      unchanged("nats.secretName"),
      unchanged("image"),
      unchanged("partitionBy", "Host"),
    ],
  });

export type WrittenJobSpec = z.input<typeof jobSpecSchema>;
export type JobSpec = z.output<typeof jobSpecSchema>;
export type PartitionBy = JobSpec["partitionBy"];

/** Tells one spec.restore from another. */
export function restoreId({ job = "", checkpoint = "", request = "" }: NonNullable<JobSpec["restore"]>): string {
  return `${job}/${checkpoint}/${request}`;
}

const controlsSchema = z.object(jobSpecSchema.shape).pick({
  state: true,
  replicas: true,
  checkpoint: true,
  restore: true,
  patch: true,
  storage: true,
  dedupAgainst: true,
});

/** The fields that steer a job, which must work even while its seeds or settings have a mistake. */
export function jobControlsOf({ spec }: CrawlJob): z.output<typeof controlsSchema> {
  return controlsSchema.parse(spec);
}

/** The job whose state or history this one takes over, if any. */
export function sourceJobOf({
  restore,
  dedupAgainst,
}: Pick<WrittenJobSpec, "restore" | "dedupAgainst">): string | undefined {
  return restore ? restore.job : dedupAgainst || undefined;
}

export interface CrawlJob extends Resource {
  spec: WrittenJobSpec;
  status?: JobStatus;
}
