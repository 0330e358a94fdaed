import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import type { EarlierCrawls } from "../archive/earlier-crawls.ts";
import { claimOriginals } from "./earlier-originals.ts";
import type { Findings } from "./findings.ts";
import { FingerprintTable } from "./fingerprints.ts";
import type { Revisits } from "./revisits.ts";
import type { Watching } from "./shard-reader.ts";
import type { MissingOriginals, Verification } from "./verification.ts";

const MAX_EXAMPLES = 5;

export type RevisitResult = Pick<Verification, "earlierCrawls" | "missingOriginals">;

/** Whether a crawl has taken originals from the indexes of archives that are no job's. */
export function usesIndexes(plans: CrawlPlan[]): boolean {
  return plans.some(({ unread }) => unread?.some(({ content }) => content === "index"));
}

/**
 * Looks for each revisit's original in the job, and then in the earlier crawls. One that is nowhere is damage, unless a
 * crawl that could have it is not at hand.
 */
export async function checkRevisits(
  revisits: Revisits,
  { earlier, plans }: { earlier: EarlierCrawls; plans: CrawlPlan[] },
  findings: Findings,
  watching: Watching,
): Promise<RevisitResult> {
  const missingOriginals: MissingOriginals = { count: 0, crawls: [], examples: [] };
  const result: RevisitResult = { earlierCrawls: [], missingOriginals };
  findings.counts.revisits = revisits.count;
  if (revisits.count === 0) return result;
  const wanted = new FingerprintTable(revisits.withoutOriginal());
  let left = wanted.flags.length;
  if (left === 0) return result;

  let fromIndexes = usesIndexes(plans);
  for await (const index of earlier.indexes()) {
    const { job } = index.files;
    const found = await claimOriginals(index, wanted, findings, watching);
    if (found > 0) result.earlierCrawls.push({ name: job.name, revisits: found });
    left -= found;
    if (left === 0) return result;
    fromIndexes ||= Boolean((await job.read()).spec.dedupIndexes?.length);
  }

  missingOriginals.crawls = earlier.absent;
  const mayBeElsewhere = fromIndexes || earlier.absent.length > 0;
  await revisits.each(wanted.unflagged(), ({ file, offset, url, of }) => {
    if (!mayBeElsewhere)
      findings.add({ file, offset, message: `the revisit of ${url} has lost its original, of ${of}` });
    else if (missingOriginals.count++ < MAX_EXAMPLES) missingOriginals.examples.push({ file, offset, url });
  });
  return result;
}
