import type { CrawlJob } from "../../crds/crawl-job.ts";
import type { JobStatus } from "../../crds/job-status.ts";
import { PATCH_REFUSED, patchId, whyUnpatchable } from "../../crds/patch.ts";
import { InputError } from "../../crds/values/input-error.ts";
import type { Context } from "./context.ts";
import { makePlan } from "./make-plan.ts";
import { storedPlan, storePlan } from "./stored-plan.ts";

/** The plan is made here, since a job that has ended must stay as it is if that fails. */
async function whyRefused(context: Context, job: CrawlJob, status: JobStatus): Promise<string | undefined> {
  const cause = whyUnpatchable(status);
  if (cause !== undefined) return cause;
  try {
    await storePlan(context, job, (await makePlan(context, job, await storedPlan(context, job))).packed);
    return undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message.replaceAll("\n", "; ").slice(0, 4000);
  }
}

/** The status of a job that has ended, or nothing if spec.patch starts it again. A patch that cannot is told of. */
export async function unlessPatched(
  context: Context,
  job: CrawlJob,
  status: JobStatus,
): Promise<JobStatus | undefined> {
  const { patch } = job.spec;
  const others = status.warnings?.filter((warning) => !warning.startsWith(PATCH_REFUSED));
  if (!patch || patchId(patch) === status.control?.patch?.id)
    return { ...status, warnings: others?.length ? others : undefined };
  const cause = await whyRefused(context, job, status);
  return cause === undefined ? undefined : { ...status, warnings: [`${PATCH_REFUSED}${cause}`, ...(others ?? [])] };
}
