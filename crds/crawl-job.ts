import { z } from "zod";
import type { JobStatus } from "./job-status.ts";
import { description, GROUP, objectName, type Resource } from "./resource.ts";
import { settingsSchema } from "./settings.ts";
import { positiveSize } from "./units.ts";

/** A StatefulSet's name may have 52 characters, and ours begin with "trawl-". */
export const JOB_NAME = /^[a-z0-9]([a-z0-9-]{0,44}[a-z0-9])?$/;
export const JOB_NAME_HINT = "must be at most 46 lower-case letters, digits and dashes";

/** A time until which the pods of a finished job are kept up to serve its files. */
export const WAKE_ANNOTATION = `${GROUP}/wake-until`;

const ONE_SOURCE = "must have exactly one of configMapKeyRef and file";

const seedSource = z
  .strictObject({
    configMapKeyRef: z
      .strictObject({
        name: objectName.describe("The ConfigMap's name."),
        key: z.string().min(1).max(253).describe("The key that holds the list."),
      })
      .optional()
      .describe("A list in a ConfigMap of the job's namespace."),
    file: z.string().min(1).max(4096).optional().describe("A list in a file, relative to the YAML. Local runs only."),
  })
  .refine((source) => (source.file === undefined) !== (source.configMapKeyRef === undefined), ONE_SOURCE)
  .meta({ cel: [{ rule: "has(self.configMapKeyRef) != has(self.file)", message: ONE_SOURCE }] });

export const DEFAULT_STORAGE_SIZE = "20Gi";

const storage = z.strictObject({
  size: positiveSize.prefault(DEFAULT_STORAGE_SIZE).describe("The size of each pod's volume."),
  className: objectName.optional().describe("The storage class. The cluster's default if unset."),
});

export const jobSpecSchema = z
  .strictObject({
    description: description.describe("What the crawl is for. Written into each archive file's header."),
    profile: objectName
      .optional()
      .describe("A CrawlProfile in the same namespace, taken as it is when the job starts."),
    followProfile: z.boolean().prefault(false).describe("Applies later edits of the profile to the running job too."),
    seeds: z
      .array(z.string().max(4096))
      .max(10_000)
      .prefault([])
      .describe("URLs to start from. A line that begins with + only widens the scope, and one with - narrows it."),
    seedsFrom: z.array(seedSource).max(64).prefault([]).describe("More seeds, from lists with one on each line."),
    replicas: z.int().min(1).max(1).prefault(1).describe("The number of crawler pods."),
    state: z
      .enum(["Running", "Paused", "Stopped"])
      .prefault("Running")
      .describe("What the job should be doing. A paused job can go on; a stopped one cannot."),
    storage: storage.prefault({}).describe("The volumes that hold the frontier and the archives."),
    settings: settingsSchema.optional().describe("Laid over the profile's settings: objects merge, lists replace."),
  })
  .meta({
    cel: [
      {
        rule: "!has(oldSelf.state) || oldSelf.state != 'Stopped' || (has(self.state) && self.state == 'Stopped')",
        message: "a stopped job cannot be started again",
        fieldPath: ".state",
      },
      {
        rule: "has(self.storage) == has(oldSelf.storage) && (!has(self.storage) || self.storage == oldSelf.storage)",
        message: "cannot be changed",
        fieldPath: ".storage",
      },
    ],
  });

export type WrittenJobSpec = z.input<typeof jobSpecSchema>;
export type JobSpec = z.output<typeof jobSpecSchema>;
export type SeedSource = z.output<typeof seedSource>;

export interface CrawlJob extends Resource {
  spec: WrittenJobSpec;
  status?: JobStatus;
}
