import { randomBytes } from "node:crypto";
import { childName } from "../../crds/config-maps.ts";
import type { Trouble } from "../../crds/control.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import type { CrawlPass } from "../../crds/crawl-pass.ts";
import { hasEnded } from "../../crds/job-status.ts";
import type { Resource } from "../../crds/resource.ts";
import { pathOf } from "../../kube/paths.ts";
import { accessObjects } from "../objects/access.ts";
import { type Child, childOf, natsName } from "../objects/child.ts";
import {
  crawlerService,
  type CrawlerSet,
  crawlerSet,
  mountedSecrets,
  podName,
  type PodVolumes,
} from "../objects/crawler-set.ts";
import { natsObjects, natsSecret } from "../objects/nats-server.ts";
import { POD_SETTINGS_ANNOTATION, podSettingsStamp } from "../objects/placement.ts";
import { crawlerPolicy, disruptionBudget, natsPolicy } from "../objects/policies.ts";
import { applyChild, createOnce, removeChild } from "./apply-child.ts";
import type { Context } from "./context.ts";
import { inspectPod } from "./inspect-pod.ts";

export function liveCrawlerSet({ view }: Context, job: CrawlJob): CrawlerSet | undefined {
  return view.owned<CrawlerSet>("StatefulSet", job, childName(job.metadata.name));
}

/** The operator may create Secrets but not read them, so it offers a new one and is content to hear that one exists. */
export async function offerNatsSecret(context: Context, job: CrawlJob): Promise<void> {
  if (!job.spec.nats) await createOnce(context, natsSecret(job, randomBytes(24).toString("hex")));
}

export function passOf({ view }: Context, job: CrawlJob): string | undefined {
  return view.owned<CrawlPass>("CrawlPass", job, job.metadata.name)?.spec.token;
}

async function providePass(context: Context, job: CrawlJob): Promise<void> {
  if (passOf(context, job)) return;
  const pass = childOf(job, "CrawlPass", { spec: { token: randomBytes(24).toString("hex") } });
  await createOnce(context, { ...pass, metadata: { ...pass.metadata, name: job.metadata.name } });
}

export async function applyWorkloads(
  context: Context,
  job: CrawlJob,
  pods: number,
  needsNats: boolean,
  secrets: string[] = [],
): Promise<void> {
  const { config, view } = context;
  const live = liveCrawlerSet(context, job);
  if (pods > (live?.spec.replicas ?? 0)) await offerNatsSecret(context, job);
  const ownNats = !job.spec.nats && (needsNats || view.owned("StatefulSet", job, natsName(job)));
  const { maxUnavailable, serviceAccountAnnotations } = config.crawler;
  const { enabled } = config.networkPolicy;
  const children: [Child, wanted: boolean][] = [
    // First, so that no pod runs under an account of that name which is someone else's.
    ...accessObjects(job, serviceAccountAnnotations).map((child): [Child, boolean] => [child, true]),
    [crawlerService(job), true],
    [crawlerPolicy(job, config), enabled],
    [natsPolicy(job), enabled && Boolean(ownNats)],
    [disruptionBudget(job, maxUnavailable), maxUnavailable !== "" && !hasEnded(job.status?.phase)],
  ];
  for (const [child, wanted] of children) await (wanted ? applyChild : removeChild)(context, job, child);
  await providePass(context, job);
  if (ownNats) for (const child of natsObjects(job, needsNats ? 1 : 0, config)) await applyChild(context, job, child);
  await applyChild(context, job, crawlerSet(job, pods, config.crawler, secrets, live));
}

/** A pod cannot be changed, so one that lacks a Secret or a spec.pod which an edit has brought in is replaced. */
export async function replaceOutdatedPods(context: Context, job: CrawlJob, secrets: string[]): Promise<void> {
  const set = liveCrawlerSet(context, job);
  const lacks = ({ metadata, spec }: CrawlerSet["spec"]["template"]): boolean =>
    secrets.some((name) => !mountedSecrets(spec).includes(name)) ||
    metadata.annotations?.[POD_SETTINGS_ANNOTATION] !== podSettingsStamp(job, context.config.crawler);
  if (!set || lacks(set.spec.template) || set.status?.observedGeneration !== set.metadata.generation) return;
  for (let index = 0; index < set.spec.replicas; index++) {
    const pod = context.view.owned<Resource & { spec: PodVolumes }>("Pod", job, podName(job, index));
    if (!pod || pod.metadata.deletionTimestamp || !lacks(pod)) continue;
    await context.api.remove(pathOf("Pod", job.metadata.namespace, pod.metadata.name), pod.metadata.uid);
  }
}

/** Why the job's own NATS server is not up, if it has one and Kubernetes knows. */
export async function natsTrouble(context: Context, job: CrawlJob): Promise<Trouble | undefined> {
  if (job.spec.nats) return undefined;
  const pod = await inspectPod(context, job, natsName(job), `${natsName(job)}-0`);
  return pod.kind === "down" ? pod.trouble : undefined;
}
