import { z } from "zod";
import { formatSize } from "../../../crds/values/units.ts";
import { count } from "../../output/print.ts";
import type { Progress } from "../../verify/verification.ts";
import { verifyJob } from "../../verify/verify-job.ts";
import { sendDownload } from "./download.ts";
import { type JobRoutes, withInput } from "./route.ts";

const exportShape = { format: z.enum(["wacz", "bagit"]), others: z.array(z.string()).prefault([]) };

export const PRESERVATION_ROUTES: JobRoutes = {
  "GET verify": ({ verification }) => verification.state(),
  "POST verify": ({ job, options, verification }) =>
    verification.start(({ signal, report }) => {
      const onProgress = ({ records, bytes, totalBytes }: Progress): void =>
        report(`Checked ${count(records)} records, ${formatSize(bytes)}`, Math.min(1, bytes / (totalBytes || 1)));
      return verifyJob(job, { ...options, signal, onProgress });
    }),
  "POST verify/reset": ({ verification }) => verification.reset(),
  "GET export": ({ exported }) => exported.task.state(),
  "POST export": withInput(exportShape, async ({ exported }, { format, others }, { source }) =>
    exported.start(format, await Promise.all(others.map((name) => source.open(name)))),
  ),
  "POST export/reset": ({ exported }) => exported.reset(),
  "GET export/file": ({ exported }, call) => sendDownload(call, exported.open()),
};
