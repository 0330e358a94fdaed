import { z } from "zod";
import { InputError } from "../../../crds/values/input-error.ts";
import { ACTIONS, requestAction } from "../../job/controls.ts";
import type { Job, Note } from "../../job/job.ts";
import { newNote } from "../../job/journal.ts";
import { type Overview, overviewOf } from "../../job/overview.ts";
import { resumeDetached } from "../../local/detached-run.ts";
import { sourceOfFolder } from "../../local/job-source.ts";
import { type ShownJob, shownJob } from "../jobs/shown-job.ts";
import { progressSeries, rowPage } from "../jobs/views.ts";
import { type JobRoutes, text, withInput } from "./route.ts";

export interface JobOverview extends Overview, ShownJob {
  inCluster: boolean;
}

const rowQuery = { contains: text, sort: text, offset: z.coerce.number().int().min(0).max(100_000).prefault(0) };

/** Events are gone after an hour, but the status keeps its warnings and the shards their alerts. */
async function alertsOf(job: Job): Promise<Note[]> {
  const [events, { status }] = await Promise.all([job.alerts(), job.read()]);
  const unlisted = status.warnings?.filter((warning) => !events.some(({ text }) => text.endsWith(warning))) ?? [];
  return [...unlisted.map((text) => ({ time: "", text })), ...events];
}

export const STATUS_ROUTES: JobRoutes = {
  "GET overview": async ({ job }): Promise<JobOverview> => {
    const state = await job.read();
    const { message, isCopy } = shownJob(state, job.folder);
    return { ...(await overviewOf(job, state, true)), message, isCopy, inCluster: job.folder === undefined };
  },
  "GET progress": ({ job }, { signal }) => progressSeries(job, signal),
  "GET alerts": ({ job }) => alertsOf(job),
  "GET journal": ({ job }) => job.read().then(() => job.notes()),
  "GET hosts": withInput(rowQuery, ({ job }, query, { signal }) => rowPage(job, "hosts", query, signal)),
  "GET seeds": withInput(rowQuery, ({ job }, query, { signal }) => rowPage(job, "seeds", query, signal)),
  "POST journal": withInput({ text }, ({ job }, note) => job.addNote(newNote(note.text))),
  "POST control": withInput({ action: z.enum(ACTIONS), name: z.string().optional() }, async ({ job }, control) => {
    // In a folder, only a run carries it out. One that cannot start must leave no edit behind.
    const idleFolder = (await job.read()).hasController ? undefined : job.folder;
    if (idleFolder) await sourceOfFolder(idleFolder);
    await requestAction(job, control.action, control.name);
    if (idleFolder) await resumeDetached(idleFolder);
  }),
  "POST go-on": async ({ job }) => {
    if (job.folder === undefined) throw new InputError(`${job.name} is in a cluster, where it goes on by itself`);
    await resumeDetached(job.folder);
  },
};
