import { z } from "zod";
import { childName } from "../../crds/config-maps.ts";
import { isReport, POD_PORT, type ShardAnswer, shardReportSchema, troubleSchema } from "../../crds/control.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { PASS_HEADER } from "../../crds/crawl-pass.ts";
import { messageOf, printable } from "../../crds/values/input-error.ts";
import { claimName, podName } from "../objects/crawler-set.ts";
import type { Context } from "./context.ts";
import { inspectPod } from "./inspect-pod.ts";
import { passOf } from "./workloads.ts";

const answerSchema = z.union([shardReportSchema, troubleSchema]);

async function ask(job: CrawlJob, name: string, address: string, pass = ""): Promise<ShardAnswer> {
  try {
    const host = address.includes(":") ? `[${address}]` : address;
    // An address passes to another pod when one ends, so the request says whom it is for.
    const url = `http://${host}:${POD_PORT}/report?for=${job.metadata.uid}/${name}`;
    const response = await fetch(url, {
      signal: AbortSignal.timeout(5000),
      redirect: "error",
      headers: { [PASS_HEADER]: pass },
    });
    if (response.status === 401)
      return { reason: "Starting", message: `Pod ${name} has yet to read the job's CrawlPass` };
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    const answer = answerSchema.parse(await response.json());
    return isReport(answer) ? answer : { ...answer, message: `Pod ${name}: ${printable(answer.message, 600)}` };
  } catch (error) {
    const cause = messageOf((error as Error).cause ?? error);
    return { reason: "PodUnreachable", message: `Pod ${name} does not answer the operator: ${printable(cause)}` };
  }
}

async function pollShard(context: Context, job: CrawlJob, index: number): Promise<ShardAnswer> {
  const name = podName(job, index);
  const pod = await inspectPod(context, job, childName(job.metadata.name), name, claimName(job, index));
  return pod.kind === "down" ? pod.trouble : ask(job, name, pod.address, passOf(context, job));
}

export function pollShards(context: Context, job: CrawlJob, count: number): Promise<ShardAnswer[]> {
  return Promise.all(Array.from({ length: count }, (_, index) => pollShard(context, job, index)));
}
