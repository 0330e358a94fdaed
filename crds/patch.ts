import { hash } from "node:crypto";
import { z } from "zod";
import { InputError } from "./values/input-error.ts";
import { parseSeedLine, quoted } from "./values/seeds.ts";

export const MAX_PATCH_URLS = 5000;

export const patchSchema = z.strictObject({
  request: z.string().min(1).max(63).describe("Any text. Change it to patch again."),
  urls: z
    .array(z.string().max(4096))
    .max(MAX_PATCH_URLS)
    .prefault([])
    .describe("What to fetch, unless it is archived well. With none, the gaps that have failed."),
  ignoreRobots: z.boolean().prefault(false).describe("Fetches what robots.txt forbids."),
  ignoreScope: z.boolean().prefault(false).describe("Fetches what the scope rules out."),
  followLinks: z.boolean().prefault(false).describe("Goes on to the pages in scope that those fetched link to."),
});

export type WrittenPatch = z.input<typeof patchSchema>;
export type Patch = z.output<typeof patchSchema>;

/** Tells one spec.patch from another. */
export function patchId(patch: WrittenPatch): string {
  const { request, urls = [], ignoreRobots = false, ignoreScope = false, followLinks = false } = patch;
  return hash("sha256", JSON.stringify([request, urls, ignoreRobots, ignoreScope, followLinks])).slice(0, 12);
}

/** A URL is written as a seed is. Throws an InputError that begins with `place`. */
export function patchUrl(text: string, place: string): string {
  const line = parseSeedLine(text);
  if (line?.kind === "seed") return line.target;
  throw new InputError(
    `${place}: ${line?.kind === "invalid" ? line.fault.replace(/^skipped /, "") : `${quoted(text)} is not a URL`}`,
  );
}

export function withCheckedUrls(patch: Patch): Patch {
  patch.urls.forEach((url, index) => patchUrl(url, `spec.patch.urls[${index}]`));
  return patch;
}
