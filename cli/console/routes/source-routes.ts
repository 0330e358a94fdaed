import { stringify } from "yaml";
import { InputError } from "../../../crds/values/input-error.ts";
import { draftJob, formSchema } from "../jobs/draft.ts";
import type { JobSource } from "../jobs/job-source.ts";
import type { ShownJob } from "../jobs/shown-job.ts";
import { type Handler, withInput } from "./route.ts";

export interface Listing {
  title: string;
  inCluster: boolean;
  canCreate: boolean;
  jobs: ShownJob[];
}

export const SOURCE_ROUTES: Record<string, Handler<JobSource>> = {
  "GET jobs": async (source): Promise<Listing> => ({
    title: source.title,
    inCluster: source.namespace !== undefined,
    canCreate: Boolean(source.create),
    jobs: await source.list(),
  }),
  "GET profiles": (source) => source.profiles(),
  "POST draft": withInput(formSchema.shape, async (source: JobSource, form) => ({
    yaml: stringify(await draftJob(source, form)),
  })),
  "POST jobs": withInput(formSchema.shape, async (source: JobSource, form) => {
    if (!source.create) throw new InputError("this console is for one crawl. One for its parent folder starts others");
    await source.create(await draftJob(source, form));
  }),
};
