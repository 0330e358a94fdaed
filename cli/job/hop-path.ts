import { InputError } from "../../crds/values/input-error.ts";
import type { Job } from "./job.ts";
import { queuedUris } from "./job-frontier.ts";
import { JobLog } from "./job-log.ts";
import { lacksState } from "./job-reports.ts";

const MAX_STEPS = 1000;

export interface Step {
  url: string;
  /** The letter of the link that led here. */
  hop?: string;
  via?: string;
  /** Both unset while it is queued. */
  time?: string;
  status?: number;
}

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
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
  try {
    for await (const [uri] of queuedUris(job, escaped(url) + (asPrefix ? ".*" : ""), 1))
      if (uri) return { url: uri.url, hop: uri.hops.at(-1), via: uri.via };
  } catch (error) {
    if (!lacksState(error)) throw error;
  }
  return undefined;
}

/** How the crawl came to a URI, or to the first that begins so. `seed` is unset if the logs do not reach back to it. */
export async function hopPath(job: Job, wanted: string): Promise<{ seed?: string; path: Step[] }> {
  let step = (await stepTo(job, URL.parse(wanted)?.href ?? wanted)) ?? (await stepTo(job, wanted, true));
  if (!step) throw new InputError(`${wanted}: no such URI is in the log or the frontier of ${job.name}`);
  const path = [step];
  while (step?.via !== undefined && path.length < MAX_STEPS) {
    const via: string = step.via;
    step = path.some(({ url }) => url === via) ? undefined : await stepTo(job, via);
    if (step) path.unshift(step);
  }
  return { seed: path[0]?.via === undefined ? path[0]?.url : undefined, path };
}
