import { z } from "zod";
import type { Resource } from "./resource.ts";

/** So that no one keeps a finished job's pods up for good. */
export const MAX_WAKE_MS = 3_600_000;

export const wakeupSpecSchema = z.strictObject({
  until: z
    .string()
    .meta({ format: "date-time" })
    .describe("When the pods may go again. A time more than an hour ahead is ignored."),
});

/** Asks for the pods of the job of its name. It is a kind of its own so that a viewer, who may not edit jobs, can ask. */
export interface CrawlWakeup extends Resource {
  spec: z.output<typeof wakeupSpecSchema>;
}
