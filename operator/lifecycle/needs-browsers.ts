import { isReport } from "../../crds/control.ts";
import { hasEnded, type JobStatus } from "../../crds/job-status.ts";
import type { Situation } from "./situation.ts";

/** Whether a job that renders pages needs its browser pods, given the status that it is about to get. */
export function needsBrowsers(
  { spec, shards }: Pick<Situation, "spec" | "shards">,
  { phase, control }: JobStatus,
): boolean {
  if (hasEnded(phase)) return false;
  if (control?.action === "Run") return true;
  // A browser that went before a shard has heard of the pause would count against the pages that it has open.
  if (shards.some((shard) => isReport(shard) && shard.directive?.action === "Run")) return true;
  // They start beside the first shards, and stay through the short pause of a resize.
  return spec.state === "Running" && (!control || phase === "Resizing");
}
