import { NO_STATE } from "../../crawler-pod/pod/served-shard.ts";
import type { JobStatus } from "../../crds/job-status.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { ApiError } from "../../kube/api-client.ts";
import type { Job } from "./job.ts";

export async function begunStatus(job: Job): Promise<JobStatus> {
  const { status } = await job.read();
  if (!status.control?.generation) throw new InputError(`${job.name} has not begun to crawl`, "NotBegun");
  return status;
}

export function lacksState(error: unknown): boolean {
  return error instanceof ApiError && error.reason === NO_STATE;
}
