import { z } from "zod";
import { wait } from "../values/units.ts";

export const logs = z.strictObject({
  progressEvery: wait
    .refine((ms) => ms >= 1000, "must be at least 1s")
    .prefault("20s")
    .describe("The time between the lines of progress-statistics.log."),
  recoveryJournal: z
    .boolean()
    .prefault(true)
    .describe(
      "Writes frontier.recover.gz, with each URI as it is queued and as it ends. Trawl itself recovers without it.",
    ),
});
