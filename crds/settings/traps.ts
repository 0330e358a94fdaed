import { z } from "zod";

const on = z.boolean().prefault(true);

export const traps = z.strictObject({
  catchAll: on.describe("Cuts the ever deeper links of a page that the server gives for every path."),
  growingQueries: on.describe("Cuts links that only add to their page's own query, and bring nothing new."),
  similarPages: on.describe("Cuts an endless series of empty pages, such as a calendar's."),
});

export const trapKind = traps.keyof();

export type TrapKind = z.output<typeof trapKind>;
