import { Readable } from "node:stream";
import { z } from "zod";
import { gapListLine } from "../../../crawler-pod/gaps/gap-report.ts";
import { inChunks } from "../../../crawler-pod/reports/write-reports.ts";
import { InputError } from "../../../crds/values/input-error.ts";
import { readingOptions } from "../../gaps/reading-options.ts";
import { checkByReplay } from "../../replay/check/check-by-replay.ts";
import { type GapsOptions, jobGaps } from "../../job/job-gaps.ts";
import { findGaps, urlsOfGroup } from "../work/find-gaps.ts";
import type { JobSession } from "../work/job-session.ts";
import { runPatch, typedUrls } from "../work/run-patch.ts";
import { sendDownload } from "./download.ts";
import { type JobRoutes, withInput } from "./route.ts";

const targetSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("gaps") }),
  z.object({ kind: z.literal("group"), host: z.string(), reason: z.string(), mend: z.string() }),
  z.object({ kind: z.literal("urls"), list: z.string() }),
  /** What the replay has lacked. */
  z.object({ kind: z.literal("missing") }),
]);

export type PatchTarget = z.output<typeof targetSchema>;

const tick = z.boolean().prefault(false);
const patchShape = { target: targetSchema, ignoreRobots: tick, ignoreScope: tick, followLinks: tick };

/** None stands for all the gaps, so any other target must have some. */
async function urlsOf({ job, replay }: JobSession, target: PatchTarget, options: GapsOptions): Promise<string[]> {
  if (target.kind === "gaps") return [];
  if (target.kind === "urls") return typedUrls(target.list);
  const urls = target.kind === "group" ? await urlsOfGroup(job, target, options) : replay.patchable();
  if (urls.length === 0) throw new InputError("there is nothing among those that a patch could fetch");
  return urls;
}

export const GAP_ROUTES: JobRoutes = {
  "GET gaps": ({ gaps }) => gaps.state(),
  /** Reads the logs, unless what is known still holds. With `replay` it opens a sample of pages first. */
  "POST gaps": withInput({ replay: tick }, async ({ job, gaps, options }, { replay }) => {
    const state = await gaps.state();
    if (!replay && (gaps.isRunning || (state.kind === "done" && !state.outdated))) return;
    gaps.start(async (context) => {
      const checking = { ...options, ...context, browser: options.browser || undefined };
      const { lacking, notes = [] } = replay ? await checkByReplay(job, checking) : {};
      const found = await findGaps(job, { ...readingOptions(job, { ...context, access: options }), lacking });
      return { ...found, notes: [...notes, ...found.notes] };
    });
  }),
  "POST gaps/reset": ({ gaps }) => gaps.reset(),
  "GET gaps.txt": async ({ job, options }, call) => {
    const lines: string[] = [];
    const reading = readingOptions(job, { access: options, signal: call.signal, report: () => undefined });
    await jobGaps(job, { ...reading, onGap: (gap) => lines.push(gapListLine(gap)) });
    await sendDownload(call, { name: `${job.name}-gaps.txt`, bytes: Readable.from(inChunks(lines)) });
  },
  "GET patch": ({ patch }) => patch.state(),
  "POST patch": withInput(patchShape, (session, { target, ...passes }) => {
    const { job, patch, replay } = session;
    // Now, so that a mistake is shown beside the list.
    if (target.kind === "urls") typedUrls(target.list);
    patch.start(async (context) => {
      const options = readingOptions(job, { ...context, access: session.options });
      const wish = { ...passes, urls: await urlsOf(session, target, options) };
      const result = await runPatch(job, wish, options, context);
      await replay.recheck(await session.archive());
      return result;
    });
  }),
  "POST patch/reset": ({ patch }) => patch.reset(),
};
