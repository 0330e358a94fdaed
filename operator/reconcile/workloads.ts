import { randomBytes } from "node:crypto";
import { childName } from "../../crds/config-maps.ts";
import type { Trouble } from "../../crds/control.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import type { Resource } from "../../crds/resource.ts";
import { hasStatus } from "../../kube/api-client.ts";
import { pathOf } from "../../kube/paths.ts";
import { accessObjects } from "../objects/access.ts";
import { natsName } from "../objects/child.ts";
import {
  crawlerService,
  type CrawlerSet,
  crawlerSet,
  mountedSecrets,
  podName,
  type PodVolumes,
} from "../objects/crawler-set.ts";
import { natsObjects, natsSecret } from "../objects/nats-server.ts";
import { applyChild, explainRefusal } from "./apply-child.ts";
import type { Context } from "./context.ts";
import { inspectPod } from "./inspect-pod.ts";

export function liveCrawlerSet({ view }: Context, job: CrawlJob): CrawlerSet | undefined {
  return view.owned<CrawlerSet>("StatefulSet", job, childName(job.metadata.name));
}

/** The operator may create Secrets but not read them, so it offers a new one and is content to hear that one exists. */
export async function offerNatsSecret({ api }: Context, job: CrawlJob): Promise<void> {
  if (job.spec.nats) return;
  const body = natsSecret(job, randomBytes(24).toString("hex"));
  const creation = api
    .call(pathOf("Secret", job.metadata.namespace), { method: "POST", body })
    .catch((error: unknown) => {
      if (!hasStatus(error, 409)) throw error;
    });
  await explainRefusal(`Secret ${body.metadata.name}`, creation);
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
  const children = [
    ...accessObjects(job, config.crawler.serviceAccountAnnotations),
    crawlerService(job),
    ...(ownNats ? natsObjects(job, needsNats ? 1 : 0, config.nats) : []),
    crawlerSet(job, pods, config.crawler, secrets, live),
  ];
  for (const child of children) await applyChild(context, job, child);
}

/** A pod's mounts cannot change, so one that lacks a Secret which an edit has brought in is replaced. */
export async function remountSecrets(context: Context, job: CrawlJob, secrets: string[]): Promise<void> {
  const set = liveCrawlerSet(context, job);
  const lacks = (spec: PodVolumes): boolean => secrets.some((name) => !mountedSecrets(spec).includes(name));
  if (!set || lacks(set.spec.template.spec) || set.status?.observedGeneration !== set.metadata.generation) return;
  for (let index = 0; index < set.spec.replicas; index++) {
    const pod = context.view.owned<Resource & { spec: PodVolumes }>("Pod", job, podName(job, index));
    if (!pod || pod.metadata.deletionTimestamp || !lacks(pod.spec)) continue;
    await context.api.remove(pathOf("Pod", job.metadata.namespace, pod.metadata.name), pod.metadata.uid);
  }
}

/** Why the job's own NATS server is not up, if it has one and Kubernetes knows. */
export async function natsTrouble(context: Context, job: CrawlJob): Promise<Trouble | undefined> {
  if (job.spec.nats) return undefined;
  const pod = await inspectPod(context, job, natsName(job), `${natsName(job)}-0`);
  return "reason" in pod ? pod : undefined;
}
