import { isDeepStrictEqual } from "node:util";
import { isReport, participants, type ShardAnswer } from "../../crds/control.ts";
import { type CrawlJob, jobControlsOf, sourceJobOf } from "../../crds/crawl-job.ts";
import { MAX_WAKE_MS } from "../../crds/crawl-wakeup.ts";
import { hasEnded, type JobStatus } from "../../crds/job-status.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { pathOf } from "../../kube/paths.ts";
import { endedStatus, type Moment, nextStatus, unstartedStatus } from "../lifecycle/next-status.ts";
import { wantedRestore } from "../lifecycle/restoring.ts";
import { selectorOf } from "../objects/child.ts";
import { reconcileClaims } from "./claims.ts";
import type { Context } from "./context.ts";
import { eventsBetween, recordEvent } from "./events.ts";
import { pollShards } from "./poll-shards.ts";
import { publishedPlan, publishPlan } from "./publish-plan.ts";
import { applyWorkloads, liveCrawlerSet, natsTrouble, offerNatsSecret, replaceOutdatedPods } from "./workloads.ts";

const POLL_MS = 2000;
/** While pods are about to answer a directive. */
const QUICK_POLL_MS = 400;
/** For what no watch tells of, such as a seed list that appears. */
const SLOW_POLL_MS = 10_000;

interface Outcome {
  status: JobStatus;
  againInMs?: number;
}

/** Whether another job is copying this one's state. */
function isSource({ view }: Context, { metadata: { name, namespace } }: CrawlJob): boolean {
  return view.jobs.all().some(({ metadata, status: { control } = {} }) => {
    return metadata.namespace === namespace && control?.action === "Restore" && control.restore?.job === name;
  });
}

/** For how long someone has asked for the job's files. Retired pods' files are among them. */
function awakeMs(context: Context, job: CrawlJob, now: Date): number {
  const { namespace, name } = job.metadata;
  const wakeup = Date.parse(context.view.wakeups.get(namespace, name)?.spec.until ?? "") - now.getTime() || 0;
  return Math.max(wakeup > MAX_WAKE_MS ? 0 : wakeup, isSource(context, job) ? SLOW_POLL_MS : 0);
}

/** The pods of an ended job are gone, except while its files are wanted. */
async function reconcileEnded(context: Context, job: CrawlJob, status: JobStatus, moment: Moment): Promise<Outcome> {
  const awake = awakeMs(context, job, moment.now);
  const volumes = status.control?.volumes.length ?? job.spec.replicas ?? 1;
  if (status.control ?? liveCrawlerSet(context, job)) {
    await applyWorkloads(context, job, awake > 0 ? volumes : 0, false);
    // Its size is no longer of any use.
    await reconcileClaims(context, job, { ...jobControlsOf(job).storage, size: 0 }, volumes);
  }
  return { status: endedStatus(status, moment.generation), againInMs: awake > 0 ? awake : undefined };
}

/** Says why NATS is unreachable, where it is the job's own and its pod tells. */
async function withNatsCause(context: Context, job: CrawlJob, shards: ShardAnswer[]): Promise<ShardAnswer[]> {
  const cutOff = (shard: ShardAnswer): boolean => isReport(shard) && shard.fault?.reason === "NatsUnreachable";
  const cause = shards.some(cutOff) && (await natsTrouble(context, job));
  const fault = cause && { reason: "NatsUnreachable", message: `cannot use NATS. ${cause.message}` };
  return shards.map((shard) => (fault && cutOff(shard) ? { ...shard, fault } : shard));
}

async function reconcileOpen(context: Context, job: CrawlJob, previous: JobStatus, moment: Moment): Promise<Outcome> {
  const spec = jobControlsOf(job);
  let plan = publishedPlan(context, job);
  if (!plan && !previous.control && spec.state === "Stopped")
    return { status: unstartedStatus(previous, "stopped", moment) };

  let refused: InputError | undefined;
  const noteMistake = (error: unknown): undefined => {
    if (!(error instanceof InputError)) throw error;
    refused ??= error;
  };
  // A job that is beyond a ceiling keeps the pods that it has.
  if (spec.replicas > context.config.crawler.maxReplicas) spec.replicas = previous.control?.shards ?? 1;
  plan = (await publishPlan(context, job, plan).catch(noteMistake)) ?? plan;
  if (!plan) return { status: unstartedStatus(previous, refused as InputError, moment), againInMs: SLOW_POLL_MS };

  const started = liveCrawlerSet(context, job)?.spec.replicas ?? 0;
  const shards = await withNatsCause(context, job, await pollShards(context, job, started));
  const sourceName = sourceJobOf(spec);
  const source = sourceName && context.view.jobs.get(job.metadata.namespace, sourceName);
  const situation = {
    spec,
    revision: plan.revision,
    limits: plan.limits,
    uploads: plan.uploads,
    previous,
    shards,
    source: source ? (source.status ?? {}) : undefined,
    now: moment.now,
  };
  const { pods } = nextStatus(situation, plan, moment.generation);

  const volumes = Math.max(previous.control?.volumes.length ?? 0, started);
  // Pods are only let go by a directive that the status already holds, so that none goes on a decision that is lost.
  const needed = Math.max(pods, previous.control ? participants(previous.control) : started);
  const awake = awakeMs(context, job, moment.now) > 0;
  await applyWorkloads(context, job, awake ? Math.max(needed, volumes) : needed, needed > 1, plan.secrets).catch(
    noteMistake,
  );
  await replaceOutdatedPods(context, job, plan.secrets);
  await reconcileClaims(context, job, spec.storage, volumes).catch(noteMistake);
  if (shards.some((shard) => !isReport(shard) && shard.reason === "SlowToStart"))
    await offerNatsSecret(context, job).catch(noteMistake);

  const { status } = nextStatus(situation, { warnings: plan.warnings, refused }, moment.generation);
  const selector = Object.entries(selectorOf(job))
    .map((label) => label.join("="))
    .join();
  const answerDue = status.control?.epoch !== previous.control?.epoch || status.control?.resizeTo !== undefined;
  return {
    status: { ...status, selector },
    againInMs: hasEnded(status.phase) ? 0 : answerDue ? QUICK_POLL_MS : POLL_MS,
  };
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
  const over = hasEnded(previous.phase) && !wantedRestore(jobControlsOf(job), previous.control);
  const { status, againInMs } = await (over ? reconcileEnded : reconcileOpen)(context, job, previous, moment);

  if (!isDeepStrictEqual(JSON.parse(JSON.stringify(status)), previous)) {
    // With the resourceVersion that was read, so that a deposed leader cannot overwrite its successor.
    await context.api.call(`${path}/status`, { method: "PUT", body: { ...job, status } });
    for (const event of context.events.admit(job.metadata.uid ?? key, eventsBetween(previous, status)))
      await recordEvent(context, job, event);
  }
  return againInMs;
}
