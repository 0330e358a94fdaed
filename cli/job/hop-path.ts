import { InputError } from "../../crds/values/input-error.ts";
import type { Job } from "./job.ts";
import { queuedUris } from "./job-frontier.ts";
import { JobLog } from "./job-log.ts";
import { lacksState } from "./job-status.ts";

const MAX_STEPS = 1000;

export interface Step {
  url: string;
  /** The letter of the link that led here. */
  hop?: string;
  via?: string;
  /** Both unset while it is queued. */
  time?: string;
  status?: number;
  /** When the URI that was asked about is fetched again, if it waits for a revisit. */
  dueAt?: string;
}

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

async function queuedStep(job: Job, pattern: string): Promise<Step | undefined> {
  try {
    for await (const [uri] of queuedUris(job, pattern, 1))
      if (uri) return { url: uri.url, hop: uri.hops.at(-1), via: uri.via, dueAt: uri.dueAt };
  } catch (error) {
    if (!lacksState(error)) throw error;
  }
  return undefined;
}

async function stepTo(job: Job, url: string, asPrefix = false): Promise<Step | undefined> {
  const grep = `^\\S+ +\\S+ +\\S+ ${escaped(url)}${asPrefix ? "" : " "}`;
  for await (const [line] of new JobLog(job, "crawl").search({ grep, limit: 1 })) {
    if (!line) continue;
    const [time, status, , found = "", hops, via] = line
      .split(/ +/)
      .map((field) => (field === "-" ? undefined : field));
    return { url: found, hop: hops?.at(-1), via, time, status: Number(status) };
  }
  return queuedStep(job, escaped(url) + (asPrefix ? ".*" : ""));
}

/** How the crawl came to a URI, or to the first that begins so. `seed` is unset if the logs do not reach back to it. */
export async function hopPath(job: Job, wanted: string): Promise<{ seed?: string; path: Step[] }> {
  let step = (await stepTo(job, URL.parse(wanted)?.href ?? wanted)) ?? (await stepTo(job, wanted, true));
  if (!step) throw new InputError(`${wanted}: no such URI is in the log or the frontier of ${job.name}`);
  if (step.time !== undefined && (await job.read()).status.progress?.scheduled)
    step.dueAt = (await queuedStep(job, escaped(step.url)))?.dueAt;
  const path = [step];
  while (step?.via !== undefined && path.length < MAX_STEPS) {
    const via: string = step.via;
    step = path.some(({ url }) => url === via) ? undefined : await stepTo(job, via);
    if (step) path.unshift(step);
  }
  return { seed: path[0]?.via === undefined ? path[0]?.url : undefined, path };
}
