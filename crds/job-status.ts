import { z } from "zod";
import { checkpointSchema, type Counters, countersSchema, directiveSchema, uploadsSchema } from "./control.ts";
import { listAccountSchema } from "./list-account.ts";
import { parkedHostSchema } from "./results.ts";
import { trapSchema } from "./trap-reports.ts";
import { formatSize } from "./values/units.ts";

const phase = z.enum([
  "Pending",
  "Running",
  "Pausing",
  "Paused",
  "Checkpointing",
  "Resizing",
  "Stopping",
  "Succeeded",
  "Stopped",
  "Failed",
]);

export const conditionSchema = z.object({
  type: z.string().describe("Ready, Reconciling, Stalled, Degraded or Complete."),
  status: z.enum(["True", "False"]).describe("Whether the condition holds."),
  reason: z.string().describe("The cause, as one CamelCase word."),
  message: z.string().describe("The cause, for people."),
  observedGeneration: z.int().describe("The generation of the spec that the condition is about."),
  lastTransitionTime: z.string().meta({ format: "date-time" }).describe("When the status last changed."),
});

const progress = countersSchema.extend({
  inTransit: z.int().describe("Links on their way between pods. They count as discovered on arrival, if they are new."),
  rendered: z
    .int()
    .optional()
    .describe("Pages and routes that a browser has rendered. Those that wait count as queued."),
  size: z.string().describe("The bytes downloaded, for people."),
  saved: z.string().describe("duplicateBytes and notModifiedBytes together, for people."),
  documentsPerSecond: z.number().describe("Downloads a second, over the last 20 seconds."),
  bytesPerSecond: z.number().describe("Bytes a second, over the last 20 seconds."),
  rate: z.string().describe("Downloads a second, for people."),
  timeLeft: z
    .object({
      seconds: z.int().describe("At the present pace."),
      text: z.string().describe("The same, for people."),
      until: z.enum(["QueuesEmpty", "Limit"]).describe("What happens then."),
    })
    .optional()
    .describe("An estimate for what is queued now, without parked hosts. New links add to it. Unset if unknown."),
});

export const jobStatusSchema = z.object({
  observedGeneration: z.int().optional().describe("The generation of the spec that this status is about."),
  phase: phase.optional().describe("Where the job is in its life."),
  identity: z.string().optional().describe("The UID that the job's volumes are named after: its own, or its backup's."),
  readyPods: z.string().optional().describe("Pods that report, out of those wanted."),
  replicas: z.int().optional().describe("The number of pods that share the crawl."),
  selector: z.string().optional().describe("The label selector of the crawler pods."),
  checkpoints: z.array(checkpointSchema).optional().describe("The checkpoints that can be restored, oldest first."),
  progress: progress.optional().describe("What the crawl has done and committed."),
  parked: z
    .object({
      count: z.int().describe("How many there are."),
      hosts: z.array(parkedHostSchema).describe("A few of them, the longest queues first."),
    })
    .optional()
    .describe("Hosts that are down or block the crawler. They keep their queues until retry.giveUpAfter."),
  traps: z.array(trapSchema).optional().describe("The first few traps that have been cut. alerts.log has them all."),
  uploads: uploadsSchema.optional().describe("How far the uploads are. Retired pods count only at the end."),
  lists: z
    .array(listAccountSchema)
    .optional()
    .describe("What has become of the rows of spec.seeds and of each list of seeds or places."),
  warnings: z
    .array(z.string())
    .optional()
    .describe(
      "Skipped lines, seeds that were not archived, traps, failed logins, runaway patterns, plugins and claims.",
    ),
  startTime: z.string().meta({ format: "date-time" }).optional().describe("When the job began to crawl."),
  completionTime: z.string().meta({ format: "date-time" }).optional().describe("When the job ended."),
  stopHeld: z
    .object({
      since: z.string().meta({ format: "date-time" }).describe("Since when."),
      inTroubleSince: z
        .string()
        .meta({ format: "date-time" })
        .optional()
        .describe("Since when one has been in trouble."),
    })
    .optional()
    .describe("Set while pods that do not obey keep the job from stopping."),
  stateReaders: z
    .array(z.string())
    .optional()
    .describe("The addresses of the pods that are restoring from this job. No one else is given its state."),
  control: directiveSchema.optional().describe("The operator's directive, which every pod watches and obeys."),
  conditions: z
    .array(conditionSchema)
    .meta({ "x-kubernetes-list-type": "map", "x-kubernetes-list-map-keys": ["type"] })
    .optional()
    .describe(
      "Ready: the job is doing what its spec says. Reconciling: not yet. Stalled: it needs an edit. Degraded: it is held up by the network.",
    ),
});

export type JobStatus = z.output<typeof jobStatusSchema>;
export type Phase = z.output<typeof phase>;
export type Condition = z.output<typeof conditionSchema>;
export type Progress = z.output<typeof progress>;

/** The counters' bytes, written for people. */
export function sizesOf({ bytes, duplicateBytes, notModifiedBytes }: Counters): Pick<Progress, "size" | "saved"> {
  return { size: formatSize(bytes), saved: formatSize(duplicateBytes + notModifiedBytes) };
}

/** The progress of a job that is not crawling, or of which nothing newer is known. */
export function atRest(last: Progress): Progress {
  return { ...last, documentsPerSecond: 0, bytesPerSecond: 0, rate: "0/s", timeLeft: undefined };
}

/** The reason of a job that is Failed since it had something to get and got none of it. */
export const NOTHING_ARCHIVED = "NothingArchived";

/** Whether it ended with a part of its state missing. Other jobs that are Failed have all of theirs. */
export function wasAbandoned({ control }: JobStatus = {}): boolean {
  return control?.ending === "Abandoned";
}

/** Whether it was ended before every shard had closed its files and uploaded them. */
export function wasCutShort(status: JobStatus = {}): boolean {
  return wasAbandoned(status) || status.control?.absent !== undefined;
}

/** The condition that says most about how a job is doing. That every host waits says more than that many are parked. */
export function headlineOf({ conditions = [] }: JobStatus): Condition | undefined {
  const ready = conditions.find(({ type }) => type === "Ready");
  const degraded = conditions.find(({ type }) => type === "Degraded");
  if (!degraded || ready?.status !== "True") return ready;
  return degraded.reason === "HostsParked" && ready.reason === "Waiting" ? ready : degraded;
}

export function hasEnded(current: Phase | undefined): boolean {
  return current === "Succeeded" || current === "Stopped" || current === "Failed";
}
