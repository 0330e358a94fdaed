import { isDeepStrictEqual } from "node:util";
import { type CrawlJob, jobControlsOf } from "../../crds/crawl-job.ts";
import { isFromBackup } from "../../crds/identity.ts";
import { recordOn } from "../../crds/job-record.ts";
import { hasEnded, type JobStatus } from "../../crds/job-status.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { pathOf } from "../../kube/paths.ts";
import { endedStatus, type Moment } from "../lifecycle/next-status.ts";
import { wantedRestore } from "../lifecycle/restoring.ts";
import { AWAKE_POLL_MS, awakeMs, stateReadersOf, watchWokenPods } from "./awake.ts";
import { applyBrowsers } from "./browsers.ts";
import { claimOf, hasBegun, keepRecord } from "./claims.ts";
import type { Context } from "./context.ts";
import { removeStandIn, serveDeletedJob } from "./deleted-job.ts";
import { eventsBetween, recordNewEvents, warnByEvent } from "./events.ts";
import { unlessPatched } from "./late-patch.ts";
import { type Outcome, reconcileOpen, SLOW_POLL_MS } from "./reconcile-open.ts";
import { finalize, markJob, settledIdentity } from "./retention.ts";
import { storedPlan, storePlan } from "./stored-plan.ts";
import { applyWorkloads, liveCrawlerSet } from "./workloads.ts";

/** The pods of an ended job are gone, except while its files are wanted. */
async function reconcileEnded(context: Context, job: CrawlJob, status: JobStatus, moment: Moment): Promise<Outcome> {
  const awake = awakeMs(context, job, moment.now);
  const volumes = status.control?.volumes.length ?? job.spec.replicas ?? 1;
  const outcome = {
    status: endedStatus(status, moment.generation),
    againInMs: awake > 0 ? Math.min(awake, AWAKE_POLL_MS) : undefined,
  };
  if (!status.control && !liveCrawlerSet(context, job)) return outcome;
  try {
    await applyBrowsers(context, job, undefined);
    const { summary = { secrets: [] }, packed } = (await storedPlan(context, job)) ?? {};
    await applyWorkloads(context, job, awake > 0 ? volumes : 0, false, summary);
    if (awake > 0) await watchWokenPods(context, job, volumes);
    if (packed) await storePlan(context, job, packed);
    return outcome;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    await warnByEvent(context, job, error);
    return { ...outcome, againInMs: SLOW_POLL_MS };
  }
}

/** A backup has no status. That of a job which had ended is on its claim, so that it stays ended whatever else has changed. */
function lastStatus(context: Context, job: CrawlJob): JobStatus {
  const recorded = isFromBackup(job) && !job.status?.control ? recordOn(claimOf(context, job, 0))?.status : undefined;
  return recorded ?? job.status ?? {};
}

function isOver(context: Context, job: CrawlJob, { phase, control }: JobStatus): boolean {
  if (!hasEnded(phase) || wantedRestore(jobControlsOf(job), control)) return false;
  // A stopped job from a backup may get its volumes later than its first status.
  return control !== undefined || !hasBegun(context, job);
}

/** Brings one job a step closer to its spec. Says when to come back, if a watch will not tell. */
export async function reconcileJob(context: Context, key: string): Promise<number | undefined> {
  const [namespace = "", name = ""] = key.split("/");
  const path = pathOf("CrawlJob", namespace, name);
  // Not from the cache, which may not have the last status yet: an old one could start a finished job again.
  const found = await context.api.find<CrawlJob>(path);
  if (!found) return serveDeletedJob(context, namespace, name);
  if (found.metadata.deletionTimestamp) return finalize(context, found).then(() => undefined);
  // It needs the names that the pods of a deleted namesake have.
  await removeStandIn(context, namespace, name);

  // The crawl needs neither the marks nor the record, so a policy that refuses them must not hold it up.
  const warnings: string[] = [];
  const warn = (error: unknown): undefined => {
    if (!(error instanceof InputError)) throw error;
    warnings.push(error.message);
  };
  const job = (await markJob(context, found).catch(warn)) ?? found;
  const previous = lastStatus(context, job);
  const moment = { generation: job.metadata.generation ?? 0, now: new Date() };
  const ended = isOver(context, job, previous) ? await unlessPatched(context, job, previous) : undefined;
  const outcome = ended
    ? await reconcileEnded(context, job, ended, moment)
    : await reconcileOpen(context, job, previous, moment, warnings);
  const identity = settledIdentity({ ...job, status: { ...outcome.status, identity: job.status?.identity } });
  const status = { ...outcome.status, identity, stateReaders: stateReadersOf(context, job) };

  if (!isDeepStrictEqual(JSON.parse(JSON.stringify(status)), job.status)) {
    // With the resourceVersion that was read, so that a deposed leader cannot overwrite its successor.
    await context.api.call(`${path}/status`, { method: "PUT", body: { ...job, status } });
    await recordNewEvents(context, job, eventsBetween(previous, status));
  }
  await keepRecord(context, job, status).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    return warnByEvent(context, job, error);
  });
  return outcome.againInMs;
}
