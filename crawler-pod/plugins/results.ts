// What a plugin's stages may return.
import { z } from "zod";
import { headerFault } from "../../crds/settings/fetch.ts";
import { formatPath, parseInput } from "../../crds/values/input-error.ts";

/** Each is one part of a log line's last field. */
const notes = z
  .array(z.string().transform((note) => note.slice(0, 200).replace(/[^!-+\--~]/g, "_")))
  .max(20)
  .default([]);
const sendable = (headers: Record<string, string>): boolean =>
  !Object.entries(headers).some((header) => headerFault(...header));
const link = z.object({ url: z.string(), hop: z.enum(["L", "E", "X"]).default("L") });

const RESULTS = {
  beforeFetch: z.object({
    notes,
    skip: z.boolean().optional(),
    headers: z.record(z.string(), z.string()).refine(sendable, "cannot be sent").optional(),
  }),
  afterFetch: z.object({ notes, write: z.boolean().optional(), extract: z.boolean().optional() }),
  extract: z.array(z.preprocess((url) => (typeof url === "string" ? { url } : url), link)),
  afterExtract: z.object({ notes, drop: z.array(z.string()).optional() }),
  behaviour: z.preprocess((code) => (typeof code === "function" ? String(code) : code), z.string().max(1 << 20)),
};

export type Stage = keyof typeof RESULTS;
export type Results = { [S in Stage]: z.output<(typeof RESULTS)[S]> };

export function parseResult<S extends Stage>(stage: S, result: unknown): Results[S] {
  return parseInput(RESULTS[stage], result, (path) => formatPath(["its result", ...path])) as Results[S];
}
