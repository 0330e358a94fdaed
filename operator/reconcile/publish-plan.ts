import { childName, type ConfigMap, seedListIn } from "../../crds/config-maps.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { planJob, revisionOf, type SeedListReader } from "../../crds/crawl-plan.ts";
import { resolveProfile } from "../../crds/crawl-profile.ts";
import { InputError } from "../../crds/input-error.ts";
import { pathOf } from "../../kube/paths.ts";
import { planConfigMap, type PlanSummary, summaryIn } from "../objects/plan-config-map.ts";
import { applyChild, hashOf } from "./apply-child.ts";
import type { Context } from "./context.ts";
import { checkNetworks } from "./network-ceiling.ts";

function seedListReader({ api }: Context, job: CrawlJob): SeedListReader {
  return async ({ configMapKeyRef: ref }) => {
    if (!ref) throw new InputError("file works only in a local run; put the list in a ConfigMap");
    return seedListIn(await api.find<ConfigMap>(pathOf("ConfigMap", job.metadata.namespace, ref.name)), ref);
  };
}

/** The plan that the job's pods have been given, if any. */
export function publishedPlan({ view }: Context, job: CrawlJob): PlanSummary | undefined {
  const configMap = view.owned<ConfigMap>("ConfigMap", job, childName(job.metadata.name));
  return configMap && summaryIn(configMap);
}

/** Gives the pods a new plan if the job's seeds or settings have changed. Throws an InputError if they are wrong. */
export async function publishPlan(context: Context, job: CrawlJob, published?: PlanSummary): Promise<PlanSummary> {
  const { profile: name, followProfile, seeds, seedsFrom, settings, description } = job.spec;
  const pinned = published && !followProfile && published.profile.name === name;
  const profile = pinned
    ? published.profile
    : { name, settings: resolveProfile(name, (next) => context.view.profiles.get(job.metadata.namespace, next)) };
  const inputs = hashOf([profile, seeds, seedsFrom, settings, description]);
  if (published?.inputs === inputs) return published;

  const { plan, warnings } = await planJob(job, profile.settings, seedListReader(context, job));
  checkNetworks(plan.settings.fetch?.allowNetworks ?? [], context.config.crawler.allowNetworks);
  // Only a job that could start takes a place in the queue, and it takes its profile as it is when it does.
  context.gate.enter(job);
  const summary = { revision: revisionOf(plan), inputs, profile, settings: plan.settings, warnings };
  await applyChild(context, job, planConfigMap(job, plan, summary));
  return summary;
}
