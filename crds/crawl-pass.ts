import { z } from "zod";
import type { Resource } from "./resource.ts";

/** The API server's proxy keeps Authorization to itself. */
export const PASS_HEADER = "x-trawl-pass";

export const passSpecSchema = z.strictObject({
  token: z.string().min(32).max(128).describe("What the job's pods ask of whoever reads from them."),
});

/** The credential of the job of its name. It is no Secret, since RBAC could not give a viewer this one without all. */
export interface CrawlPass extends Resource {
  spec: z.output<typeof passSpecSchema>;
}
