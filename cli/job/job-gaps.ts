import type { EndedUri } from "../../crawler-pod/gaps/gap.ts";
import { type Gap, type GapSummary, summarizeGaps } from "../../crawler-pod/gaps/gap-summary.ts";
import { loggedGaps, type ReadLog } from "../../crawler-pod/gaps/logged-gaps.ts";
import { leftQueued } from "../../crawler-pod/gaps/queued-gaps.ts";
import { redirectLoops } from "../../crawler-pod/gaps/redirect-loops.ts";
import { renderGaps } from "../../crawler-pod/gaps/render-gaps.ts";
import { LOG_FILES } from "../../crawler-pod/storage/layout.ts";
import { hasEnded, type JobStatus, wasCutShort } from "../../crds/job-status.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { incompleteMessage, isIncomplete } from "./incomplete-copy.ts";
import type { Job } from "./job.ts";
import { queuedUris } from "./job-frontier.ts";
import { JobLog } from "./job-log.ts";
import { begunStatus, lacksState } from "./job-status.ts";
import { endedUriOf, type OpenLack, openLacks, withLacks } from "./replay-gaps.ts";
import { type LackingPage, storedLacks } from "./replay-lacks.ts";

/** Candidates and pages that are told apart. It takes about a gigabyte when both are reached. */
export const REMEMBERED = 2_000_000;

export interface JobGaps extends GapSummary {
  /** What the figures leave out. */
  notes: string[];
}

export interface GapsOptions {
  signal?: AbortSignal;
  /** Is told of the lines of the logs that have been read so far. */
  onProgress?: (lines: number) => void;
  onGap?: (gap: Gap) => void;
  /** What pages have lacked in a replay, besides what the job has kept of that. */
  lacking?: LackingPage[];
  /** Is told of those lacks that the crawl has never tried. */
  onLacks?: (lacks: OpenLack[]) => void;
  /** Gives the logs with what an earlier release has left out of them. */
  complete?: (read: ReadLog, notes: string[]) => Promise<ReadLog>;
}

/** All the job's shards, retired ones too. */
export function readJobLogs(job: Job, { signal, onProgress }: GapsOptions = {}): ReadLog {
  let lines = 0;
  return async function* (log, grep) {
    try {
      for await (const page of new JobLog(job, log).search({ grep }, signal)) {
        lines += page.length;
        onProgress?.(lines);
        yield page;
      }
    } catch (error) {
      // A pod of an earlier release.
      if (
        (log === "embeds" || log === "render") &&
        error instanceof InputError &&
        error.message.includes("no such log")
      )
        return;
      if (error instanceof Error && !signal?.aborted) error.message = `cannot read ${LOG_FILES[log]}: ${error.message}`;
      throw error;
    }
  };
}

function queuedNote({ progress }: JobStatus, isKnown: boolean): string[] {
  if (!progress?.queued) return [];
  const queued = `${progress.queued.toLocaleString("en")} URIs`;
  if (!isKnown)
    return [`${queued} were still queued. A copy has no frontier, so only its reports/gaps-report.txt lists them.`];
  return [`The crawl has not ended: ${queued} are queued, and are not counted as gaps.`];
}

/** What has been lost from crawl.log would seem to have no gaps. */
async function lostLinesNote(status: JobStatus, read: ReadLog): Promise<string[]> {
  const { progress, control } = status;
  if (!progress?.downloaded || wasCutShort(status) || control?.restore?.job !== undefined) return [];
  let lines = 0;
  for await (const page of read("crawl")) lines += page.length;
  if (lines >= progress.downloaded) return [];
  const loss = `crawl.log has ${lines} lines for ${progress.downloaded} downloads`;
  return [`There may be more gaps, since ${loss}. \`trawl verify\` says what is lost.`];
}

/** What a replay of the job would lack. It holds the URIs that have failed in memory. */
export async function jobGaps(job: Job, options: GapsOptions = {}): Promise<JobGaps> {
  if (job.folder && isIncomplete(job.folder))
    throw new InputError(`the gaps cannot be told, since ${incompleteMessage(job.folder)}`, "NotFound");
  const status = await begunStatus(job);
  const ending = hasEnded(status.phase) ? (status.control?.ending ?? "StoppedByUser") : undefined;
  const notes = ending ? [] : queuedNote(status, true);
  if ((await job.read()).bare)
    notes.push(
      "This folder has no status, so only each shard's reports/gaps-report.txt lists what was still queued at the end.",
    );
  const own = readJobLogs(job, options);
  const lacking = [...(await storedLacks(job)), ...(options.lacking ?? [])];
  const read = withLacks((await options.complete?.(own, notes)) ?? own, lacking);
  const logged = await loggedGaps(read, true);
  const lacks = await openLacks(lacking, logged, own);
  options.onLacks?.(lacks);
  for (const lack of lacks) logged.set(lack.url, endedUriOf(lack));
  // A plain patch fetches these, whatever else has left them queued.
  const lacked = new Set(ending ? lacks.map(({ url }) => url) : []);
  if (ending) notes.push(...(await lostLinesNote(status, own)));
  const loops = await redirectLoops(read, REMEMBERED);
  for (const [url, uri] of loops.uris) logged.set(url, uri);
  if (loops.isPartial)
    notes.push(`Only the first ${REMEMBERED.toLocaleString("en")} redirects were searched for loops.`);

  async function* uris(): AsyncGenerator<Iterable<EndedUri>> {
    try {
      const anyQueued = ending ? status.progress?.queued !== 0 : logged.size > 0;
      for await (const queued of anyQueued ? queuedUris(job, ".*", Infinity, options.signal) : []) {
        const page = queued.filter(({ url }) => !lacked.has(url));
        // It is to be tried again, or has been found in scope on another page.
        for (const { url, revisit } of page) if (!revisit) logged.delete(url);
        if (ending) yield leftQueued(page, ending);
      }
    } catch (error) {
      if (!lacksState(error)) throw error;
      if (ending) notes.push(...queuedNote(status, false));
    }
    yield logged.values();
    yield (await renderGaps(own, ending !== undefined)).filter(({ url }) => !logged.has(url));
  }
  const summary = await summarizeGaps(uris(), read, { onGap: options.onGap, remembered: REMEMBERED });
  return { ...summary, notes };
}
