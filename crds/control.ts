import { z } from "zod";

/** What the lifecycle tells the shards. */
export const directiveSchema = z.object({
  action: z.enum(["Run", "Pause", "Stop"]).describe("What the pods must do."),
  epoch: z.int().describe("Rises with each new directive. A pod reports the one that it obeys."),
  revision: z.string().describe("The revision of the seeds and settings to crawl with."),
  ending: z
    .enum(["Exhausted", "DocumentLimit", "ByteLimit", "TimeLimit", "StoppedByUser"])
    .optional()
    .describe("Why the crawl ends, when the action is Stop."),
});

export type Directive = z.output<typeof directiveSchema>;
export type Ending = NonNullable<Directive["ending"]>;

/** discovered = queued + downloaded + failed + disregarded, at every commit. */
export const countersSchema = z.object({
  discovered: z.int().describe("URIs accepted into the crawl."),
  queued: z.int().describe("URIs waiting or being fetched."),
  downloaded: z.int().describe("URIs archived, whatever their HTTP status."),
  failed: z.int().describe("URIs given up on."),
  disregarded: z.int().describe("URIs that robots.txt or the address guard ruled out."),
  bytes: z.int().describe("Bytes downloaded, headers included."),
});

export type Counters = z.output<typeof countersSchema>;

export const NO_PROGRESS: Counters = { discovered: 0, queued: 0, downloaded: 0, failed: 0, disregarded: 0, bytes: 0 };

/** What a shard tells the lifecycle. The counters are committed ones, so they never go back. */
export const shardReportSchema = z.object({
  /** The epoch of the directive being obeyed. */
  epoch: z.int(),
  /** The directive is carried out: a paused or stopped shard has nothing in flight and all is committed. */
  settled: z.boolean(),
  counters: countersSchema,
  crawlingMs: z.number(),
  documentsPerSecond: z.number(),
  bytesPerSecond: z.number(),
  /** Why a healthy shard with queued URIs is finishing none. */
  waiting: z.string().optional(),
  /** The first few seeds that could not be archived, each with its cause. */
  seedFailures: z.array(z.string()),
});

export type ShardReport = z.output<typeof shardReportSchema>;

/** Why a shard has no report to give. */
export interface Trouble {
  reason: string;
  message: string;
}

export const POD_PORT = 8080;

/** A file of a shard, with the length up to which it is committed. */
export interface ShardFile {
  path: string;
  length: number;
}
