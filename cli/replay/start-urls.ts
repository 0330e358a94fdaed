import { parseSeedLine } from "../../crds/values/seeds.ts";
import { type JobArchive, typedUrl } from "../archive/job-archive.ts";
import { listPages } from "../archive/list-captures.ts";
import type { Job } from "../job/job.ts";
import { jobReportSource } from "../job/job-reports.ts";
import { lacksState } from "../job/job-status.ts";

const MAX_URLS = 500;

async function seedsOf(job: Job): Promise<string[]> {
  const { spec, status } = await job.read();
  const seeds = (spec.seeds ?? []).map(parseSeedLine).flatMap((line) => (line?.kind === "seed" ? line.target : []));
  try {
    // The state knows those from lists too. A copy has none.
    for await (const rows of jobReportSource(job, status).rows("seeds")) {
      for (const { seed } of rows) seeds.push(seed);
      if (seeds.length > 2 * MAX_URLS) break;
    }
  } catch (error) {
    if (!lacksState(error)) throw error;
  }
  return seeds;
}

/** Where a reader begins: the seeds that a browser can open, or else the first pages. */
export async function startUrls(archive: JobArchive): Promise<{ urls: string[]; hasMore: boolean }> {
  const opens = (url: string): boolean => /^https?:\/\//.test(url) && URL.canParse(url);
  let urls = [...new Set((await seedsOf(archive.job)).filter(opens).map(typedUrl))];
  if (urls.length === 0)
    urls = (await listPages(archive, { limit: MAX_URLS + 1 })).captures.map(({ url }) => url).filter(opens);
  return { urls: urls.slice(0, MAX_URLS), hasMore: urls.length > MAX_URLS };
}
