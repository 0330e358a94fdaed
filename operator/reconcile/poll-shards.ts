import { z } from "zod";
import { childName } from "../../crds/config-maps.ts";
import { POD_PORT, type ShardReport, shardReportSchema, type Trouble } from "../../crds/control.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { messageOf, printable } from "../../crds/input-error.ts";
import { pathOf } from "../../kube/paths.ts";
import { belongsTo } from "../objects/child.ts";
import type { Context } from "./context.ts";
import { type Pod, podTrouble } from "./pod-trouble.ts";

const answerSchema = z.union([shardReportSchema, z.object({ reason: z.string().max(64), message: z.string() })]);

async function ask(job: CrawlJob, name: string, address: string): Promise<ShardReport | Trouble> {
  try {
    const host = address.includes(":") ? `[${address}]` : address;
    // An address passes to another pod when one ends, so the request says whom it is for.
    const url = `http://${host}:${POD_PORT}/report?for=${job.metadata.uid}/${name}`;
    const response = await fetch(url, { signal: AbortSignal.timeout(5000), redirect: "error" });
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    const answer = answerSchema.parse(await response.json());
    return "epoch" in answer ? answer : { ...answer, message: `Pod ${name}: ${printable(answer.message, 600)}` };
  } catch (error) {
    const cause = messageOf((error as Error).cause ?? error);
    return { reason: "PodUnreachable", message: `Pod ${name} does not answer the operator: ${printable(cause)}` };
  }
}

async function pollShard(context: Context, job: CrawlJob, index: number): Promise<ShardReport | Trouble> {
  const { namespace } = job.metadata;
  const name = `${childName(job.metadata.name)}-${index}`;
  const found = context.view.child<Pod>("Pod", namespace, name);
  const pod = belongsTo(job, found) ? found : undefined;
  const trouble = podTrouble(name, pod);
  // Pods are never replaced for an upgrade, except one that cannot run as it is.
  const outdated = pod && pod.spec.containers[0]?.image !== context.config.crawler.image;
  if (outdated && trouble?.reason === "ImageNotPulled") {
    await context.api.remove(pathOf("Pod", namespace, name), pod.metadata.uid);
  }
  return trouble ?? ask(job, name, pod?.status?.podIP ?? "");
}

export function pollShards(context: Context, job: CrawlJob, count: number): Promise<(ShardReport | Trouble)[]> {
  return Promise.all(Array.from({ length: count }, (_, index) => pollShard(context, job, index)));
}
