import { hasState } from "../../folder/stored-plan.ts";
import type { JobState } from "../../job/job.ts";
import { type JobSummary, summaryOf } from "../../job/overview.ts";

export interface ShownJob extends JobSummary {
  /** It is a folder with a crawl's files and no state, in which nothing can be fetched. */
  isCopy: boolean;
}

/** `folder` is the job's, if it has one. */
export function shownJob(state: JobState, folder?: string): ShownJob {
  const summary = summaryOf(state);
  const isCopy = folder !== undefined && !state.hasController && !hasState(folder);
  if (summary.phase !== "Interrupted" || state.incomplete) return { ...summary, isCopy };
  const message = isCopy
    ? "This is a copy, made before the crawl had ended"
    : "The crawl has been interrupted. Nothing is lost, and it can go on where it left off";
  return { ...summary, message, isCopy };
}
