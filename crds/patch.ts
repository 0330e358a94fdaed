import { hash } from "node:crypto";
import { z } from "zod";
import type { JobStatus } from "./job-status.ts";
import { InputError } from "./values/input-error.ts";
import { parseSeedLine, quoted } from "./values/seeds.ts";
import { matching } from "./values/units.ts";

export const MAX_PATCH_URLS = 5000;

/** How the warning begins that a job which has ended gets for a patch that cannot be carried out. */
export const PATCH_REFUSED = "spec.patch is refused: ";

/** As a browser asks for it, and not as a seed may be written. */
const wholeUrl = matching(/^https?:[!-~]+$/, "must be a whole http or https URL", 4096);

export const patchEmbedSchema = z.strictObject({
  url: wholeUrl.describe("What a page loads."),
  via: wholeUrl.describe("That page."),
  hops: matching(/^([0-9]+[+])?[LEXRPIM]*$/, "must be a hop path such as LL", 64)
    .prefault("")
    .describe("The page's hop path."),
  headers: z.record(z.string().max(100), z.string().max(1000)).optional().describe("Those that its script has set."),
});

export type PatchEmbed = z.output<typeof patchEmbedSchema>;

export const patchSchema = z.strictObject({
  request: z.string().min(1).max(63).describe("Any text. Change it to patch again."),
  urls: z
    .array(z.string().max(4096))
    .max(MAX_PATCH_URLS)
    .prefault([])
    .describe("What to fetch with its embeds, unless it is archived well."),
  embeds: z
    .array(patchEmbedSchema)
    .max(MAX_PATCH_URLS)
    .optional()
    .describe("What to fetch as a part of a page, under the rules for embeds."),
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
  // A patch without embeds keeps the id that it had before there were any. An API server sorts an object's fields.
  const embeds = (patch.embeds ?? []).map(({ url, via, hops = "" }) => [url, via, hops]);
  return hash("sha256", JSON.stringify([...fields, ...embeds])).slice(0, 12);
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
