import { CronExpressionParser } from "cron-parser";
import { z } from "zod";
import { jobSpecSchema } from "./crawl-job.ts";
import { jobStatusSchema } from "./job-status.ts";
import { GROUP, type Resource } from "./resource.ts";
import { messageOf } from "./values/input-error.ts";
import { duration, matching } from "./values/units.ts";

/** A job's name has room for a dash and eight digits after it. */
export const SCHEDULE_NAME = /^[a-z0-9]([a-z0-9-]{0,35}[a-z0-9])?$/;
export const SCHEDULE_NAME_HINT = "must be at most 37 lower-case letters, digits and dashes";

export const SCHEDULE_LABEL = `${GROUP}/schedule`;

function checked(check: (text: string) => unknown): (text: string, context: z.RefinementCtx) => void {
  return (text, context) => {
    try {
      check(text);
    } catch (error) {
      context.addIssue({ code: "custom", message: messageOf(error) });
    }
  };
}

const texts = z.record(z.string(), z.string()).optional();

const jobTemplate = z.strictObject({
  metadata: z
    .strictObject({
      labels: texts.describe("Labels for each job."),
      annotations: texts.describe("Annotations for each job."),
    })
    .optional()
    .describe("Added to each job's own."),
  // Without the rules about what a job's edits may change: a template's edits are for later jobs.
  spec: z.strictObject(jobSpecSchema.shape).omit({ dedupAgainst: true }).describe("The spec of each job."),
});

export const scheduleSpecSchema = z.strictObject({
  schedule: matching(
    /^(@(yearly|monthly|weekly|daily|hourly)|[^ ]+( +[^ ]+){4})$/,
    'must have five cron fields, such as "0 2 * * 1", or be such as @weekly',
    128,
  )
    .superRefine(checked((text) => CronExpressionParser.parse(text).next()))
    .refine((text) => !/\bH\b/i.test(text), "must not have H, which stands for no fixed time")
    .describe("When jobs are made, in cron's form."),
  timeZone: z
    .string()
    .max(64)
    .superRefine(checked((timeZone) => new Intl.DateTimeFormat("en", { timeZone })))
    .prefault("UTC")
    .describe("The zone of those times, such as Europe/Oslo."),
  concurrencyPolicy: z
    .enum(["Forbid", "Allow", "Replace"])
    .prefault("Forbid")
    .describe(
      "When the last job has not ended. Forbid: the new one waits to be made. Allow: both run. Replace: the last is stopped.",
    ),
  startingDeadline: duration
    .prefault(0)
    .describe("A job that is this late is not made. 0 is no limit. Of several missed times only the last counts."),
  suspend: z.boolean().prefault(false).describe("Makes no jobs. Those that have been made go on."),
  historyLimit: z
    .int()
    .min(1)
    .prefault(3)
    .describe("How many ended jobs are kept. One whose archives would go with it is kept too."),
  deduplicate: z.boolean().prefault(true).describe("Gives each job dedupAgainst with the one before."),
  jobTemplate: jobTemplate.describe("The jobs to make."),
});

const time = z.string().meta({ format: "date-time" }).optional();

export const scheduleStatusSchema = jobStatusSchema.pick({ observedGeneration: true, conditions: true }).extend({
  active: z.array(z.string()).optional().describe("Its jobs that have not ended."),
  lastJob: z.string().optional().describe("The job that it made last."),
  lastScheduleTime: time.describe("The time that job was made for."),
  lastSuccessfulTime: time.describe("When a job last succeeded."),
  nextScheduleTime: time.describe("When the next is due."),
});

export type ScheduleStatus = z.output<typeof scheduleStatusSchema>;

export interface CrawlSchedule extends Resource {
  spec: z.input<typeof scheduleSpecSchema>;
  status?: ScheduleStatus;
}
