import type { EditOutcome } from "../../../job/settings-edit.ts";

export const OUTCOMES: Record<EditOutcome, string> = {
  InUse: "The crawl is using it.",
  NotBegun: "The job will begin with it.",
  NotRunning: "It holds when the crawl goes on.",
  Ended: "The job has ended, so it holds for a patch or a restore.",
};

/** Where an edit that is made here is not. */
export function keepingAdvice(inCluster: boolean): string {
  return inCluster
    ? "If the job's YAML is in Git, make the same edit there, or a sync may undo it."
    : "An edit is kept in the crawl's folder, and leaves the job's YAML file as it is.";
}
