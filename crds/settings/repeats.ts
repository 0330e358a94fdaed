import { z } from "zod";
import { duration, size } from "../values/units.ts";

export const dedup = z.strictObject({
  digest: z
    .boolean()
    .prefault(false)
    .describe("A body that its site has given before is written to WARC as a revisit record."),
  conditional: z
    .boolean()
    .prefault(false)
    .describe(
      "A file that had no links is asked for with If-None-Match or If-Modified-Since. Needs WARC as the only format.",
    ),
  minSize: size.prefault(1).describe("A smaller body is always written."),
});

const span = duration.refine((ms) => ms > 0 && ms <= 87_600 * 3_600_000, "must be more than 0 and at most 87600h");
const factor = z.number().min(1).max(1000).prefault(1.5);

export const revisit = z.strictObject({
  enabled: z
    .boolean()
    .prefault(false)
    .describe("Fetches each URI again and again. The crawl then ends only by a limit or a stop."),
  initialWait: span.prefault("24h").describe("The wait after a URI's first download."),
  minWait: span.prefault("1h").describe("The shortest wait. Wins over maxWait."),
  maxWait: span.prefault("672h").describe("The longest wait."),
  unchangedFactor: factor.describe("The wait is multiplied by this when the content has not changed."),
  changedFactor: factor.describe("It is divided by this when the content has."),
  defaultWait: span.prefault("72h").describe("The wait when that cannot be told, as after a failure."),
});
