import { isDeepStrictEqual } from "node:util";
import { type CrawlJob, WAKE_ANNOTATION } from "../../crds/crawl-job.ts";
import { InputError } from "../../crds/input-error.ts";
import { hasEnded, type JobStatus } from "../../crds/job-status.ts";
import { settingsSchema } from "../../crds/settings.ts";
import { pathOf } from "../../kube/paths.ts";
import { endedStatus, type Moment, nextStatus, unstartedStatus } from "../lifecycle/next-status.ts";
import { accessObjects } from "../objects/access.ts";
import { crawlerService, crawlerSet } from "../objects/crawler-set.ts";
import { applyChild } from "./apply-child.ts";
import type { Context } from "./context.ts";
import { eventsBetween, recordEvent } from "./events.ts";
import { pollShards } from "./poll-shards.ts";
import { publishedPlan, publishPlan } from "./publish-plan.ts";

const POLL_MS = 2000;
/** While pods are about to answer a directive. */
const QUICK_POLL_MS = 400;
/** For what no watch tells of, such as a seed list that appears. */
const SLOW_POLL_MS = 10_000;

interface Outcome {
  status: JobStatus;
  againInMs?: number;
}

async function applyObjects(context: Context, job: CrawlJob, replicas: number): Promise<void> {
  const children = [...accessObjects(job), crawlerService(job), crawlerSet(job, replicas, context.config.crawler)];
  for (const child of children) await applyChild(context, job, child);
}

/** The pods of an ended job are gone, except while someone has asked for its files. */
async function reconcileEnded(context: Context, job: CrawlJob, status: JobStatus, moment: Moment): Promise<Outcome> {
  const awakeMs = Date.parse(job.metadata.annotations?.[WAKE_ANNOTATION] ?? "") - moment.now.getTime();
  if (status.control) await applyObjects(context, job, awakeMs > 0 ? 1 : 0);
  return { status: endedStatus(status, moment.generation), againInMs: awakeMs > 0 ? awakeMs : undefined };
}

async function reconcileOpen(context: Context, job: CrawlJob, previous: JobStatus, moment: Moment): Promise<Outcome> {
  const { state = "Running" } = job.spec;
  let plan = publishedPlan(context, job);
  if (!plan && !previous.control && state === "Stopped")
    return { status: unstartedStatus(previous, "stopped", moment) };

  let refused: InputError | undefined;
  const noteMistake = (error: unknown): void => {
    if (!(error instanceof InputError)) throw error;
    refused ??= error;
  };
  plan = (await publishPlan(context, job, plan).catch(noteMistake)) ?? plan;
  if (!plan) return { status: unstartedStatus(previous, refused as InputError, moment), againInMs: SLOW_POLL_MS };
  await applyObjects(context, job, 1).catch(noteMistake);

  const shards = await pollShards(context, job, 1);
  const { limits } = settingsSchema.parse(plan.settings);
  const situation = { state, revision: plan.revision, limits, previous, shards };
  const status = nextStatus(situation, { warnings: plan.warnings, refused }, moment);
  const answerDue = status.control?.epoch !== previous.control?.epoch;
  return { status, againInMs: hasEnded(status.phase) ? 0 : answerDue ? QUICK_POLL_MS : POLL_MS };
}

/** Brings one job a step closer to its spec. Says when to come back, if a watch will not tell. */
export async function reconcileJob(context: Context, key: string): Promise<number | undefined> {
  const [namespace, name] = key.split("/");
  const path = pathOf("CrawlJob", namespace, name);
  // Not from the cache, which may not have the last status yet: an old one could start a finished job again.
  const job = await context.api.find<CrawlJob>(path);
  if (!job || job.metadata.deletionTimestamp) return undefined;

  const previous = job.status ?? {};
  const moment = { generation: job.metadata.generation ?? 0, now: new Date() };
  const reconcile = hasEnded(previous.phase) ? reconcileEnded : reconcileOpen;
  const { status, againInMs } = await reconcile(context, job, previous, moment);

  if (!isDeepStrictEqual(JSON.parse(JSON.stringify(status)), previous)) {
    // With the resourceVersion that was read, so that a deposed leader cannot overwrite its successor.
    await context.api.call(`${path}/status`, { method: "PUT", body: { ...job, status } });
    for (const event of eventsBetween(previous, status)) await recordEvent(context, job, event);
  }
  return againInMs;
}
