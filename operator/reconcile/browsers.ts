import { isReport, type ShardAnswer, type Trouble } from "../../crds/control.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { type Browsers, browserService, browserSet } from "../objects/browser-set.ts";
import { nameOf } from "../objects/child.ts";
import type { CrawlerSet } from "../objects/crawler-set.ts";
import { browserPolicy } from "../objects/policies.ts";
import { applyChild, removeChild } from "./apply-child.ts";
import { checkBrowserImage } from "./browser-ceiling.ts";
import type { Context } from "./context.ts";
import { warnByEvent } from "./events.ts";
import { PodInspector } from "./inspect-pod.ts";
import { forceOut } from "./lost-node.ts";
import { scaleDown } from "./workloads.ts";

const UNREACHABLE = "BrowserUnreachable";

/** Gives a job these browser pods, or none. The policy comes before the first pod, and stays after the last. */
export async function applyBrowsers(context: Context, job: CrawlJob, wanted: Browsers | undefined): Promise<void> {
  const { config } = context;
  // First, so that they go even if one of the objects is refused.
  await scaleDown(context, job, nameOf(job, "browser"), wanted?.pods ?? 0);
  if (!wanted) return;
  // It may have been taken out of the chart since the plan was made.
  checkBrowserImage(config.browser);
  await (config.networkPolicy.enabled ? applyChild : removeChild)(context, job, browserPolicy(job));
  await applyChild(context, job, browserService(job));
  await applyChild(context, job, browserSet(job, wanted, config));
}

/** Replaces the pods that are outdated or on a lost node. Gives the troubles of those that are not up. */
async function tendPods(context: Context, job: CrawlJob): Promise<Trouble[]> {
  const name = nameOf(job, "browser");
  const set = context.view.owned<CrawlerSet>("StatefulSet", job, name);
  if (!set) return [];
  const knowsItsRevision = set.status?.observedGeneration === set.metadata.generation;
  const pods = new PodInspector(context, job, name);
  const troubles: Trouble[] = [];
  for (let index = 0; index < set.spec.replicas; index++) {
    const state = await pods.inspect(`${name}-${index}`);
    if (state.kind === "down") troubles.push(state.trouble);
    else if (state.kind === "lost") {
      await forceOut(context, state.pod);
      const message = `Pod ${name}-${index} is being replaced, since the node ${state.pod.spec.nodeName} does not respond`;
      troubles.push({ reason: state.trouble.reason, message });
    } else if (knowsItsRevision) await pods.replaceIfOutdated(state.pod);
  }
  return troubles;
}

/** Keeps the job's browser pods going. Gives the shards' answers, with the cause if a pod is why they have no browser. */
export async function tendBrowsers(context: Context, job: CrawlJob, shards: ShardAnswer[]): Promise<ShardAnswer[]> {
  const troubles = await tendPods(context, job);
  const grave = troubles.find(({ reason }) => reason !== "Starting");
  // The shards say nothing while another browser serves them, or no page waits.
  if (grave) await warnByEvent(context, job, grave);
  const trouble = grave ?? troubles[0];
  if (!trouble) return shards;
  const fault = { reason: UNREACHABLE, message: `pages wait to be rendered. ${trouble.message}` };
  return shards.map((shard) => (isReport(shard) && shard.fault?.reason === UNREACHABLE ? { ...shard, fault } : shard));
}
