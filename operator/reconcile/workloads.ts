import { randomBytes } from "node:crypto";
import { childName } from "../../crds/config-maps.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import type { CrawlPass } from "../../crds/crawl-pass.ts";
import { hasEnded } from "../../crds/job-status.ts";
import type { Metadata, Resource } from "../../crds/resource.ts";
import { pathOf } from "../../kube/paths.ts";
import { accessObjects } from "../objects/access.ts";
import { type Child, childOf, isOwnedBy, natsName } from "../objects/child.ts";
import { crawlerService, type CrawlerSet, crawlerSet, podName } from "../objects/crawler-set.ts";
import { hasMounts, type Mounts, type PodVolumes } from "../objects/mounts.ts";
import { natsObjects } from "../objects/nats-server.ts";
import { POD_SETTINGS_ANNOTATION, podSettingsStamp } from "../objects/placement.ts";
import { crawlerPolicy, disruptionBudget, natsPolicy } from "../objects/policies.ts";
import { applyChild, createOnce, explainRefusal, removeChild } from "./apply-child.ts";
import { allowsImage } from "./code-ceiling.ts";
import type { Context } from "./context.ts";
import { offerNatsSecret } from "./own-nats.ts";

export function liveCrawlerSet({ view }: Context, job: CrawlJob): CrawlerSet | undefined {
  return view.owned<CrawlerSet>("StatefulSet", job, childName(job.metadata.name));
}

export function passOf({ view }: Context, job: CrawlJob): string | undefined {
  return view.owned<CrawlPass>("CrawlPass", job, job.metadata.name)?.spec.token;
}

/** One from a backup is replaced, since it would not go with the job. */
async function providePass(context: Context, job: CrawlJob): Promise<void> {
  const child = childOf(job, "CrawlPass", { spec: { token: randomBytes(24).toString("hex") } });
  const pass = { ...child, metadata: { ...child.metadata, name: job.metadata.name } };
  const { name, namespace } = pass.metadata;
  const live = context.view.child("CrawlPass", namespace, name);
  if (live && isOwnedBy(job, live) && passOf(context, job)) return;
  if (live) await context.api.remove(pathOf("CrawlPass", namespace, name), live.metadata.uid);
  await createOnce(context, pass);
}

/** Pods also run with no plan that has passed the ceilings, to be stopped or read. The chart's image does for that. */
function withAllowedImage({ config }: Context, job: CrawlJob, live: CrawlerSet | undefined): CrawlJob {
  const { image } = job.spec;
  const isInUse = live && isOwnedBy(job, live) && live.spec.template.spec.containers[0]?.image === image;
  if (image === undefined || isInUse || allowsImage(image, config.crawler)) return job;
  return { ...job, spec: { ...job.spec, image: undefined } };
}

async function applyAll(context: Context, job: CrawlJob, pods: number, nats: boolean, mounts: Mounts): Promise<void> {
  const { config, view } = context;
  const live = liveCrawlerSet(context, job);
  const ownNats = !job.spec.nats && (nats || view.owned("StatefulSet", job, natsName(job)));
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
  if (pods > (live?.spec.replicas ?? 0)) await offerNatsSecret(context, job);
  await providePass(context, job);
  if (ownNats) for (const child of natsObjects(job, nats ? 1 : 0, config)) await applyChild(context, job, child);
  await applyChild(context, job, crawlerSet(withAllowedImage(context, job, live), pods, config, mounts, live));
}

export async function scaleDown({ api, view }: Context, job: CrawlJob, name: string, replicas: number): Promise<void> {
  if ((view.owned<CrawlerSet>("StatefulSet", job, name)?.spec.replicas ?? 0) <= replicas) return;
  const path = pathOf("StatefulSet", job.metadata.namespace, name);
  await explainRefusal(`StatefulSet ${name}`, api.merge(path, { spec: { replicas } }));
}

/** Pods that are no longer wanted go even if one of the job's objects is refused. */
export async function applyWorkloads(
  context: Context,
  job: CrawlJob,
  pods: number,
  needsNats: boolean,
  mounts: Mounts,
): Promise<void> {
  try {
    await applyAll(context, job, pods, needsNats, mounts);
  } catch (error) {
    await scaleDown(context, job, childName(job.metadata.name), pods);
    if (!needsNats) await scaleDown(context, job, natsName(job), 0);
    throw error;
  }
}

/** A pod cannot be changed, so one that lacks a mount or a spec.pod which an edit has brought in is replaced. */
export async function replaceOutdatedPods(context: Context, job: CrawlJob, mounts: Mounts): Promise<void> {
  const set = liveCrawlerSet(context, job);
  const lacks = ({ metadata, spec }: { metadata: Pick<Metadata, "annotations">; spec: PodVolumes }): boolean =>
    !hasMounts(spec, mounts) ||
    metadata.annotations?.[POD_SETTINGS_ANNOTATION] !== podSettingsStamp(job, context.config.crawler);
  if (!set || lacks(set.spec.template) || set.status?.observedGeneration !== set.metadata.generation) return;
  for (let index = 0; index < set.spec.replicas; index++) {
    const pod = context.view.owned<Resource & { spec: PodVolumes }>("Pod", job, podName(job, index));
    if (!pod || pod.metadata.deletionTimestamp || !lacks(pod)) continue;
    await context.api.remove(pathOf("Pod", job.metadata.namespace, pod.metadata.name), pod.metadata.uid);
  }
}
