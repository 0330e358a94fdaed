import type { ActiveVisit } from "./active-visit.ts";
import { fetch, type FetchServices } from "./fetch/fetch.ts";
import { prepare, type PrepareServices } from "./prepare/prepare.ts";
import { process, type ProcessServices } from "./process/process.ts";
import { record, type RecordServices } from "./record/record.ts";
import { endsUri } from "./values/capture.ts";

/** What each stage is given. Only `record` gets methods that change the crawl; `process` may reserve a file name. */
export interface StageServices {
  prepare: PrepareServices;
  fetch: FetchServices;
  process: ProcessServices;
  record: RecordServices;
}

/**
 * One URI's way through the engine. A visit takes one step for the URI at the head of a host's queue: its fetch, or
 * something that must come first, after which the URI is still at the head and is visited again.
 */
export async function visit(active: ActiveVisit, services: StageServices): Promise<void> {
  const step = prepare(active.head, active.host, services.prepare);
  // With no await in between, or the robots.txt that the step waits for could come unnoticed.
  if (step.kind === "decided") return record([step.capture], active, services.record);
  active.step = step.kind;

  const fetched = await fetch(step, active.abandoned, services.fetch);
  const captures = await process(fetched, services.process);
  if (active.abortedByUser && !captures.some(endsUri)) captures.push({ kind: "aborted", ...active.head });
  record(captures, active, services.record);
}
