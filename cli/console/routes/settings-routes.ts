import { z } from "zod";
import { readSettings, replaceSettings } from "../../control/job-settings.ts";
import { addExclusion, listExclusions, previewExclusion, removeExclusion } from "../../job/exclusions.ts";
import { type JobRoutes, text, withInput } from "./route.ts";

/** For the shards to take an edit. A browser gives a request up after five minutes. */
const WAIT_MS = 120_000;

export const SETTINGS_ROUTES: JobRoutes = {
  "GET settings": ({ job }) => readSettings(job),
  "POST settings": withInput({ own: z.string(), version: z.string() }, ({ job }, { own, version }) =>
    replaceSettings(job, own, version),
  ),
  "GET exclusions": ({ job }) => listExclusions(job),
  "GET exclusions/preview": withInput({ pattern: text }, ({ job }, { pattern }, { signal }) =>
    previewExclusion(job, pattern, { signal }),
  ),
  "POST exclusions": withInput({ pattern: text }, ({ job }, { pattern }) => addExclusion(job, pattern, WAIT_MS)),
  "POST exclusions/remove": withInput({ pattern: text }, ({ job }, { pattern }) =>
    removeExclusion(job, pattern, WAIT_MS),
  ),
};
