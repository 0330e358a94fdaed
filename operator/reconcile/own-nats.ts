import { randomBytes } from "node:crypto";
import { isReport, type ShardAnswer } from "../../crds/control.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { isFromBackup } from "../../crds/identity.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { natsName } from "../objects/child.ts";
import { natsSecret } from "../objects/nats-server.ts";
import { createOnce } from "./apply-child.ts";
import type { Context } from "./context.ts";
import { PodInspector } from "./inspect-pod.ts";
import { forceOut } from "./lost-node.ts";

/** The operator may create Secrets but not read them, so it offers a new one and is content to hear that one exists. */
export async function offerNatsSecret(context: Context, job: CrawlJob): Promise<void> {
  if (!job.spec.nats) await createOnce(context, natsSecret(job, randomBytes(24).toString("hex")));
}

/**
 * A pod that does not start may lack that Secret. A restored job may have heard of its original's, just before it went.
 * A refusal is only added to the pod's trouble, since a full quota refuses a Secret that exists too.
 */
async function offerAgain(context: Context, job: CrawlJob, shards: ShardAnswer[]): Promise<ShardAnswer[]> {
  const reasons = isFromBackup(job) ? ["Starting", "SlowToStart"] : ["SlowToStart"];
  if (!shards.some((shard) => !isReport(shard) && reasons.includes(shard.reason))) return shards;
  try {
    await offerNatsSecret(context, job);
    return shards;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return shards.map((shard) =>
      !isReport(shard) && shard.reason === "SlowToStart"
        ? { ...shard, message: `${shard.message}. Its Secret for NATS may be missing: ${error.message}` }
        : shard,
    );
  }
}

/** Keeps the job's own NATS server going. Gives the shards' answers, with the cause if its pod is why they cannot use it. */
export async function tendNats(context: Context, job: CrawlJob, polled: ShardAnswer[]): Promise<ShardAnswer[]> {
  if (job.spec.nats) return polled;
  const shards = await offerAgain(context, job, polled);
  const name = natsName(job);
  const cutOff = (shard: ShardAnswer): boolean => isReport(shard) && shard.fault?.reason === "NatsUnreachable";
  if (!shards.some(cutOff)) return shards;
  const state = await new PodInspector(context, job, name).inspect(`${name}-0`);
  if (state.kind === "up") return shards;
  if (state.kind === "lost") await forceOut(context, state.pod);
  const fault = { reason: "NatsUnreachable", message: `cannot use NATS. ${state.trouble.message}` };
  return shards.map((shard) => (cutOff(shard) ? { ...shard, fault } : shard));
}
