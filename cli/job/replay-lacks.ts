// What pages have asked for in vain when they were opened from the archive. The job keeps it, as a line for each page.
import { z } from "zod";
import { patchEmbedSchema } from "../../crds/patch.ts";
import type { Job } from "./job.ts";

const { url, hops, headers } = patchEmbedSchema.shape;
const lackSchema = z.object({ url, post: z.literal(true).optional(), headers });
const pageSchema = z.object({ url, hops, lacks: z.array(lackSchema) });

export type Lack = z.output<typeof lackSchema>;
export type LackingPage = z.output<typeof pageSchema>;

function parseLine(line: string): LackingPage | undefined {
  try {
    return pageSchema.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}

/** Those that were opened longest ago come first. */
export async function storedLacks(job: Job): Promise<LackingPage[]> {
  return (await job.replayLacks()).flatMap((line) => parseLine(line) ?? []);
}

/** What has been found for a page replaces what was known of it. Gives the number of pages that there was no room for. */
export async function storeLacks(job: Job, opened: LackingPage[]): Promise<number> {
  const urls = new Set(opened.map((page) => page.url));
  const before = await storedLacks(job);
  const pages = [...before.filter((page) => !urls.has(page.url)), ...opened.filter(({ lacks }) => lacks.length > 0)];
  if (before.length + pages.length === 0) return 0;
  return pages.length - (await job.keepReplayLacks(pages.map((page) => JSON.stringify(page))));
}
