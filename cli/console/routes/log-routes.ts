import { Readable } from "node:stream";
import { inChunks } from "../../../crawler-pod/reports/write-reports.ts";
import { hopPath } from "../../job/hop-path.ts";
import { sendCommand } from "../../job/job-frontier.ts";
import { JobLog } from "../../job/job-log.ts";
import { jobReport } from "../../job/job-reports.ts";
import { logTime } from "../../job/log-time.ts";
import { sendDownload } from "./download.ts";
import { collect, type JobRoutes, SHOWN_LINES, text, withInput } from "./route.ts";

export const LOG_ROUTES: JobRoutes = {
  "GET log": withInput({ name: text, grep: text, since: text }, ({ job }, { name, grep, since }, { signal }) =>
    collect(
      new JobLog(job, name).search(
        since ? { grep, since: logTime(since), limit: SHOWN_LINES } : { grep, tail: SHOWN_LINES },
        signal,
      ),
    ),
  ),
  "GET hoppath": withInput({ url: text }, ({ job }, { url }) => hopPath(job, url)),
  "GET report": withInput({ name: text }, async ({ job }, { name }) =>
    Iterator.from((await jobReport(job, name)).lines())
      .take(SHOWN_LINES)
      .toArray(),
  ),
  "GET report.txt": withInput({ name: text }, async ({ job }, { name }, call) => {
    const bytes = Readable.from(inChunks((await jobReport(job, name)).lines()));
    await sendDownload(call, { name: `${name}-report.txt`, bytes });
  }),
  "POST rotate": ({ job }) => sendCommand(job, { action: "rotate", time: Date.now() }),
};
