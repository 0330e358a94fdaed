import { hash } from "node:crypto";
import { z } from "zod";
import type { JobStatus } from "./job-status.ts";
import { InputError } from "./values/input-error.ts";
import { parseSeedLine, quoted } from "./values/seeds.ts";

export const MAX_PATCH_URLS = 5000;

/** How the warning begins that a job which has ended gets for a patch that cannot be carried out. */
export const PATCH_REFUSED = "spec.patch is refused: ";

export const patchSchema = z.strictObject({
  request: z.string().min(1).max(63).describe("Any text. Change it to patch again."),
  urls: z
    .array(z.string().max(4096))
    .max(MAX_PATCH_URLS)
    .prefault([])
    .describe("What to fetch with its embeds, unless it is archived well."),
  gaps: z
    .boolean()
    .optional()
    .describe("Fetches the gaps that could end better now. The default, unless there are urls."),
  ignoreRobots: z.boolean().prefault(false).describe("Fetches what robots.txt forbids."),
  ignoreScope: z.boolean().prefault(false).describe("Fetches what the scope rules out."),
  followLinks: z.boolean().prefault(false).describe("Lets a crawl that had nothing left go on from their links."),
});

export type WrittenPatch = z.input<typeof patchSchema>;
export type Patch = z.output<typeof patchSchema>;

export function takesGaps({ gaps, urls = [] }: WrittenPatch): boolean {
  return gaps ?? urls.length === 0;
}

/** Tells one spec.patch from another. */
export function patchId(patch: WrittenPatch): string {
  const { request, urls = [], ignoreRobots = false, ignoreScope = false, followLinks = false } = patch;
  const fields = [request, urls, takesGaps(patch), ignoreRobots, ignoreScope, followLinks];
  return hash("sha256", JSON.stringify(fields)).slice(0, 12);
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

/** For a job that has ended. */
export function whyUnpatchable({ control }: JobStatus): string | undefined {
  if (!control?.generation) return "the job has not begun to crawl";
  if (control.ending !== "Abandoned" && control.absent === undefined) return undefined;
  return "the job was stopped without some of its pods, and only a restore starts it again";
}
