import { z } from "zod";
import { accountLines } from "../../../crds/list-account.ts";
import { abortFetch, addUrls, queuedUris, sendCommand, wakeHost } from "../../job/job-frontier.ts";
import { collect, type JobRoutes, SHOWN_LINES, text, withInput } from "./route.ts";

export const FRONTIER_ROUTES: JobRoutes = {
  "GET frontier": withInput({ pattern: text }, ({ job }, { pattern }, { signal }) =>
    collect(queuedUris(job, pattern || ".*", SHOWN_LINES, signal)),
  ),
  "POST add": withInput({ urls: text, again: z.boolean() }, async ({ job }, { urls, again }) => {
    const added = await addUrls(job, Buffer.from(urls), "the list", again);
    return { ...added, account: added.lists.flatMap((list) => accountLines(list, added.skipped)) };
  }),
  "POST delete": withInput({ pattern: z.string().min(1) }, ({ job }, { pattern }) =>
    sendCommand(job, { action: "delete", pattern }),
  ),
  "POST abort": withInput({ url: text }, ({ job }, { url }) => abortFetch(job, url)),
  "POST probe": withInput({ host: text }, ({ job }, { host }) => wakeHost(job, "probe", host)),
  "POST give-up": withInput({ host: text }, ({ job }, { host }) => wakeHost(job, "giveUp", host)),
};
