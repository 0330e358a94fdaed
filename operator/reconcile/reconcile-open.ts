import { isReport, participants, type ShardAnswer } from "../../crds/control.ts";
import { type CrawlJob, jobControlsOf, sourceJobOf } from "../../crds/crawl-job.ts";
import { hasEnded, type JobStatus } from "../../crds/job-status.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { needsBrowsers } from "../lifecycle/needs-browsers.ts";
import { type Moment, nextStatus, unstartedStatus } from "../lifecycle/next-status.ts";
import { selectorOf } from "../objects/child.ts";
import type { PlanSummary } from "../objects/plan-objects.ts";
import { awakeMs } from "./awake.ts";
import { applyBrowsers, tendBrowsers } from "./browsers.ts";
import { checkSharedClaims, growClaims, hasBegun } from "./claims.ts";
import type { Context } from "./context.ts";
import { makePlan } from "./make-plan.ts";
import { tendNats } from "./own-nats.ts";
import { pollShards } from "./poll-shards.ts";
import { missingVolumes } from "./retention.ts";
import { storedPlan, storePlan, withDeniedNetworks } from "./stored-plan.ts";
import { applyWorkloads, liveCrawlerSet, replaceOutdatedPods } from "./workloads.ts";

const POLL_MS = 2000;
/** While pods are about to answer a directive. */
const QUICK_POLL_MS = 400;
/** For what no watch tells of, such as a seed list that appears. */
export const SLOW_POLL_MS = 10_000;

export interface Outcome {
  status: JobStatus;
  againInMs?: number;
}

type PlanInUse = Omit<PlanSummary, "inputs" | "profile" | "base">;
type MistakeHandler = (error: unknown) => undefined;

/** Publishes the newest plan, or keeps the last good one if the spec has a mistake. */
async function planInUse(context: Context, job: CrawlJob, onMistake: MistakeHandler): Promise<PlanInUse | undefined> {
  const stored = await storedPlan(context, job);
  const lastGood = stored?.summary.unchecked ? undefined : stored;
  const made = await makePlan(context, job, stored).catch(onMistake);
  const plan = made ?? (lastGood && withDeniedNetworks(lastGood, context.config.crawler.denyNetworks));
  const warnings = plan && (await storePlan(context, job, plan.packed).catch(onMistake));
  return plan && warnings ? { ...plan.summary, warnings: [...plan.summary.warnings, ...warnings] } : lastGood?.summary;
}

/** A job whose plan is lost and cannot be made again can still be stopped. */
function planToStopWith({ control }: JobStatus): PlanInUse {
  const limits = { documents: 0, bytes: 0, duration: 0 };
  return { revision: control?.revision ?? "", limits, uploads: false, secrets: [], warnings: [] };
}

/** Puts what the operator knows beside the troubles that Kubernetes gives no cause for. */
function withCauses(shards: ShardAnswer[], pods: number, refused?: InputError, sharing?: string): ShardAnswer[] {
  const unmade = Array.from({ length: refused ? pods - shards.length : 0 }, () => ({
    reason: refused?.reason ?? "",
    message: refused?.message ?? "",
  }));
  const explained = shards.map((shard) =>
    sharing && !isReport(shard) && ["SlowToStart", "Unschedulable"].includes(shard.reason)
      ? { reason: "ClaimNotShareable", message: `${sharing}. ${shard.message}` }
      : shard,
  );
  return [...explained, ...unmade];
}

/** One step for a job that has not ended, or that a restore starts again. */
export async function reconcileOpen(
  context: Context,
  job: CrawlJob,
  previous: JobStatus,
  moment: Moment,
  warnings: string[],
): Promise<Outcome> {
  const { view, config } = context;
  const spec = jobControlsOf(job);
  const begun = hasBegun(context, job);
  const stopped = spec.state === "Stopped";
  const started = liveCrawlerSet(context, job)?.spec.replicas ?? 0;
  const noVolumes = missingVolumes(context, job);
  if (stopped && (noVolumes || (!begun && !previous.control && started === 0)))
    return { status: unstartedStatus(previous, "stopped", moment) };
  if (noVolumes) return { status: unstartedStatus(previous, noVolumes, moment) };

  let refused: InputError | undefined;
  const noteMistake = (error: unknown): InputError => {
    if (!(error instanceof InputError)) throw error;
    refused ??= error;
    return error;
  };
  const onMistake = (error: unknown): undefined => void noteMistake(error);
  // A job that is beyond a ceiling keeps the pods that it has.
  if (spec.replicas > config.crawler.maxReplicas) spec.replicas = previous.control?.shards ?? 1;
  const plan = (await planInUse(context, job, onMistake)) ?? (stopped ? planToStopWith(previous) : undefined);
  if (!plan) return { status: unstartedStatus(previous, refused as InputError, moment), againInMs: SLOW_POLL_MS };

  const polled = await pollShards(context, job, started);
  const shards = await tendBrowsers(context, job, await tendNats(context, job, polled));
  const sourceName = sourceJobOf(spec);
  const source = sourceName && view.jobs.get(job.metadata.namespace, sourceName);
  const situation = {
    // The plan of a spec with a mistake lacks its patch.
    spec: refused ? { ...spec, patch: undefined } : spec,
    revision: plan.revision,
    patch: refused && previous.control?.patch?.id,
    limits: plan.limits,
    uploads: plan.uploads,
    previous,
    shards,
    hasBegun: begun,
    source: source ? (source.status ?? {}) : undefined,
    now: moment.now,
  };
  const { pods, status: next } = nextStatus(situation, plan, moment.generation);

  const volumes = Math.max(previous.control?.volumes.length ?? 0, started);
  // Pods are only let go by a directive that the status already holds, so that none goes on a decision that is lost.
  const needed = Math.max(pods, previous.control ? participants(previous.control) : started);
  const wanted = awakeMs(context, job, moment.now) > 0 ? Math.max(needed, volumes) : needed;
  const unapplied = await applyWorkloads(context, job, wanted, needed > 1, plan).then(() => undefined, noteMistake);
  await replaceOutdatedPods(context, job, plan);
  await applyBrowsers(context, job, needsBrowsers(situation, next) ? plan.browsers : undefined).catch(onMistake);
  const sharing = await checkSharedClaims(context, job, needed);
  const notes = {
    warnings: [...plan.warnings, ...warnings, ...(await growClaims(context, job)), ...sharing],
    lists: plan.lists,
    refused,
  };

  const explained = { ...situation, shards: withCauses(shards, pods, unapplied, sharing[0]) };
  const { status } = nextStatus(explained, notes, moment.generation);
  const selector = Object.entries(selectorOf(job))
    .map((label) => label.join("="))
    .join();
  const answerDue = status.control?.epoch !== previous.control?.epoch || status.control?.resizeTo !== undefined;
  return {
    status: { ...status, selector },
    againInMs: hasEnded(status.phase) ? 0 : answerDue ? QUICK_POLL_MS : POLL_MS,
  };
}
