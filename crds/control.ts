import { z } from "zod";
import { listAccountSchema } from "./list-account.ts";
import { healthSchema, resultsSchema } from "./results.ts";

/** A checkpoint as each shard that took part describes it. */
export const checkpointSchema = z.object({
  name: z.string().describe("The name to restore it by."),
  number: z.int().describe("Its place among the job's checkpoints."),
  time: z.string().describe("When it was ordered."),
  shards: z.int().describe("The number of pods that it is spread over."),
});

export type Checkpoint = z.output<typeof checkpointSchema>;

const endingSchema = z.enum(["Exhausted", "DocumentLimit", "ByteLimit", "TimeLimit", "StoppedByUser", "Abandoned"]);

/** What the lifecycle tells the shards. Each one is whole, so the newest that any shard holds can replace a lost status. */
export const directiveSchema = z.object({
  action: z
    .enum(["Run", "Pause", "Drain", "Move", "Restore", "Stop"])
    .describe("What the pods must do. A resize is Drain, which ends all fetches and handoffs, and then Move."),
  epoch: z.int().describe("Rises with each new directive. A pod reports the one that it obeys."),
  revision: z.string().describe("The revision of the seeds and settings to crawl with."),
  revisedAt: z.int().describe("When that revision was ordered, in seconds since 1970. It only rises."),
  defaults: z.int().optional().describe("The version of the defaults that the job began with. Unset is 1."),
  shards: z.int().describe("The number of pods that own partitions."),
  resizeTo: z.int().optional().describe("The number that will, during a resize."),
  generation: z.int().describe("Rises with each resize and restore. Messages of another generation are ignored."),
  volumes: z.array(z.string()).describe("The identity of each pod's volume, retired ones included."),
  checkpoint: checkpointSchema
    .extend({
      request: z.string().optional().describe("The last spec.checkpoint.request that was granted."),
      done: z.boolean().describe("Whether every pod has taken it."),
      oldest: z.int().describe("Checkpoints with a lower number are deleted."),
    })
    .optional()
    .describe("The latest checkpoint."),
  restore: z
    .object({
      id: z.string().describe("The spec.restore that was granted."),
      job: z.string().optional().describe("The job that the state comes from, if it is another."),
      checkpoint: z.string().optional().describe("The checkpoint's name. Unset for a job's final state."),
      historyOnly: z.boolean().optional().describe("Only what that job has archived is taken over, for deduplication."),
      keepBefore: z.int().describe("Files written since the checkpoint of this number are set aside."),
    })
    .optional()
    .describe("The latest restore."),
  gather: z.boolean().optional().describe("With Stop: retired pods take part too, to upload what they hold."),
  absent: z
    .array(z.int())
    .optional()
    .describe("With Stop: the pods that could not be reached, and were not waited for any longer."),
  outOfStep: z
    .boolean()
    .optional()
    .describe("The volumes hold states of different moments, as after a backup of a running job. A restore mends it."),
  patch: z
    .object({
      id: z.string().describe("The spec.patch that was granted."),
      after: endingSchema.optional().describe("How the crawl had ended. Only the patch's URIs are fetched then."),
      whileStopped: z.boolean().optional().describe("spec.state was Stopped already."),
      done: z.boolean().optional().describe("It is over."),
    })
    .optional()
    .describe("The latest patch."),
  ending: endingSchema.optional().describe("Why the crawl ends, when the action is Stop."),
});

export type Directive = z.output<typeof directiveSchema>;
export type Ending = NonNullable<Directive["ending"]>;

/** discovered = queued + downloaded + failed + disregarded, at every commit. */
export const countersSchema = z.object({
  discovered: z.int().describe("URIs accepted into the crawl."),
  queued: z.int().describe("URIs waiting or being fetched."),
  downloaded: z.int().describe("URIs archived, whatever their HTTP status."),
  failed: z.int().describe("URIs given up on."),
  disregarded: z
    .int()
    .describe(
      "URIs ruled out by robots.txt, the address guard, a quota, an edit, a plugin, a trap or failing guesses.",
    ),
  bytes: z.int().describe("Bytes downloaded, headers included."),
  scheduled: z.int().describe("URIs that wait for their next visit."),
  duplicates: z.int().describe("Downloads written as revisits, since their digest was known."),
  duplicateBytes: z.int().describe("The size of their bodies, which were not stored."),
  notModified: z.int().describe("Requests that were answered with 304."),
  notModifiedBytes: z.int().describe("The size of their bodies, which were neither downloaded nor stored."),
});

export type Counters = z.output<typeof countersSchema>;

export const NO_PROGRESS = Object.fromEntries(Object.keys(countersSchema.shape).map((name) => [name, 0])) as Counters;

export function addCounters(a: Counters, b: Counters): Counters {
  const sum = { ...a };
  for (const name of Object.keys(sum) as (keyof Counters)[]) sum[name] += b[name];
  return sum;
}

/** Why a shard cannot do as it is told. */
export const troubleSchema = z.object({ reason: z.string().max(64), message: z.string() });

export type Trouble = z.output<typeof troubleSchema>;

export const uploadsSchema = z.object({
  location: z.string().describe("Where the files go."),
  pending: z.int().describe("Closed files that are not confirmed there yet."),
  files: z.int().describe("Files that are."),
  bytes: z.int().describe("Their size."),
});

export type UploadTotals = z.output<typeof uploadsSchema>;

/** What a shard tells the lifecycle. The counters are committed ones, so they never go back. */
export const shardReportSchema = z.object({
  volume: z.string(),
  /** The last directive that the shard has committed, in this life or an earlier one. */
  directive: directiveSchema.optional(),
  /** The epoch of the directive being obeyed, or -1 before the first. */
  epoch: z.int(),
  /** The directive is carried out: a paused or stopped shard has nothing in flight and all is committed. */
  settled: z.boolean(),
  counters: countersSchema,
  crawlingMs: z.number(),
  /** Deliveries to and from each other shard, in this generation. */
  sent: z.array(z.int()),
  received: z.array(z.int()),
  /** How many of those sent it has heard to be committed, and no longer holds. */
  confirmed: z.array(z.int()).optional(),
  checkpoints: z.array(checkpointSchema),
  uploads: uploadsSchema.optional(),
  fault: troubleSchema.optional(),
  documentsPerSecond: z.number(),
  bytesPerSecond: z.number(),
  /** Why a healthy shard with queued URIs is finishing none. */
  waiting: z.string().optional(),
  /** The first few seeds that could not be archived, each with its cause. */
  seedFailures: z.array(z.string()),
  /** The first few failed logins, runaway patterns and failing plugins. */
  alerts: z.array(z.string()),
  /** The lists that each shard reads for itself. */
  lists: z.array(listAccountSchema).optional(),
  results: resultsSchema.optional(),
  /**
   * The last patch that it has queued its part of, how many URIs of patches it holds, and whether some are on their way
   * to other shards. Unset in a release that cannot patch.
   */
  patch: z.object({ id: z.string().optional(), queued: z.int(), sending: z.boolean().optional() }).optional(),
  /** Unset before the shard has a plan. */
  health: healthSchema.optional(),
});

export type ShardReport = z.output<typeof shardReportSchema>;

/** What a pod answers at /report. Pods and operators of different releases exchange it, so it has no `kind`. */
export type ShardAnswer = ShardReport | Trouble;

export function isReport(answer: ShardAnswer | undefined): answer is ShardReport {
  return answer !== undefined && Object.hasOwn(answer, "epoch");
}

export const POD_PORT = 8080;

/** Where a pod has the Secrets that its settings name, each in a folder of its name. */
export const SECRETS_FOLDER = "/secrets";

/** A file of a shard, with the length up to which it is committed. */
export interface ShardFile {
  path: string;
  length: number;
  /** Set while the file grows: its inode, by which it is found after it has been closed or rotated. */
  growing?: string;
}

/** What the list of a shard's files does not show. */
export interface Omissions {
  /** Folders in output.paths that the shard has used, and that its pod does not have. */
  unmounted: string[];
  /** Why it could not carry out a stop that did not wait for it. */
  unfinishedStop?: string;
}

/** A path within a shard's folder that cannot lead out of it. */
export const SAFE_PATH = /^\w[\w-]*(\/[^./\\:\p{C}][^/\\:\p{C}]*)+$/u;

/** Where a pod has the claims of spec.storage.claims, each in a folder of its name. */
export const CLAIMS_FOLDER = "/volumes";

export const VOLUME_FULL = "VolumeFull";

/** The shards that must answer a directive. */
export function participants({ action, shards, resizeTo = 0, volumes, gather }: Directive): number {
  return action === "Restore" || gather ? volumes.length : Math.max(shards, resizeTo);
}

/**
 * Whether the shards' counters add up to the job's. They do not while partitions or whole states are in motion, or when
 * a shard has not reported or has lost its volume.
 */
export function countersAddUp(directive: Directive, answers: ShardAnswer[]): boolean {
  if (directive.action === "Move" || directive.action === "Restore") return false;
  return (
    answers.length === participants(directive) &&
    answers.every((answer, shard) => isReport(answer) && answer.volume === directive.volumes[shard])
  );
}

/** Whether the shards fetch nothing but a patch's URIs. */
export function isPatchOnly({ patch }: Directive): boolean {
  return patch?.after !== undefined && !patch.done;
}
