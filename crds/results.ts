// What shards report of their failures. Those of the first release report none of it.
import { z } from "zod";
import { trapSchema } from "./trap-reports.ts";

/** Counts by cause, in plain words. */
const causes = z.record(z.string(), z.int());

export const resultsSchema = z.object({
  /** Replies other than prerequisites, favicons and server errors, whether or not they were written. */
  pages: z.int(),
  failures: causes,
  /** URIs that gave an error to their last try too, which is what was archived. */
  serverErrors: causes,
  seedFailures: causes,
  /** A line for each of the first few seeds that redirected before the shard had a page. */
  seedRedirects: z.array(z.string()),
  /** Pages whose render has been completed, and of those the ones that were not rendered well, by how they ended. */
  rendered: z.int().optional(),
  renderFaults: causes.optional(),
  traps: z.array(trapSchema).optional(),
});

export type Results = z.output<typeof resultsSchema>;

export type FailureGroup = "failures" | "serverErrors" | "seedFailures";

const time = z.string().meta({ format: "date-time" });

export const parkedHostSchema = z.object({
  host: z.string().describe("The host's name."),
  queued: z.int().describe("The URIs that wait for it."),
  cause: z.string().describe("How it last failed."),
  since: time.describe("When it was parked."),
  nextProbe: time.describe("When it is tried next."),
  giveUpAt: time.describe("When its URIs fail, if the job runs on and the host does not recover."),
});

export type ParkedHost = z.output<typeof parkedHostSchema>;

export const healthSchema = z.object({
  /** Set while the shard's own network is down. */
  outage: z.object({ reason: z.string().max(64), cause: z.string() }).optional(),
  /** Hosts with URIs to fetch, the parked ones among them. */
  hosts: z.int(),
  parked: causes,
  /** A few of them, the longest queues first. */
  parkedHosts: z.array(parkedHostSchema),
  /** The longest that one host needs for its queue at its own pace. Earlier releases do not report it. */
  slowestQueueMs: z.number().optional(),
  /** The latest requests, and those of them that failed. */
  fetches: z.int(),
  failedFetches: causes,
});

export type Health = z.output<typeof healthSchema>;
