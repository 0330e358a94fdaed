import { layOver, resolveBase } from "../../crds/based-on.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { type CrawlProfile, resolveProfile } from "../../crds/crawl-profile.ts";
import { mergeSettings } from "../../crds/layers.ts";
import type { PublishedPlan } from "../../crds/published-plan.ts";
import type { Resource } from "../../crds/resource.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { type ApiClient, hasStatus } from "../../kube/api-client.ts";
import { pathOf } from "../../kube/paths.ts";
import { type PlanSummary, summaryOf } from "../../operator/objects/plan-objects.ts";
import type { Inherited } from "./job.ts";

/** The chart's roles for users do not let them read it. */
async function planSummary(api: ApiClient, namespace: string, name: string): Promise<PlanSummary | undefined> {
  try {
    const plan = await api.find<PublishedPlan>(pathOf("CrawlPlan", namespace, name));
    return plan && summaryOf(plan.spec);
  } catch (error) {
    if (hasStatus(error, 403)) return undefined;
    throw error;
  }
}

function finder<T extends Resource>(all: T[]): (name: string) => T | undefined {
  return (name) => all.find(({ metadata }) => metadata.name === name);
}

/** What a job has from its profile and from spec.basedOn: as it took them, if that can be read. */
export async function inheritedInCluster(api: ApiClient, namespace: string, job: CrawlJob): Promise<Inherited> {
  const { spec, metadata, status } = job;
  if (spec.profile === undefined && spec.basedOn === undefined) return { settings: {}, asOfNow: false };
  const taken = await planSummary(api, namespace, metadata.name);
  if (taken && taken.base.name === spec.basedOn && taken.profile.name === layOver(taken.base.heritage, spec).profile)
    return { settings: mergeSettings(taken.profile.settings, taken.base.heritage.settings), asOfNow: false };

  const jobs = spec.basedOn === undefined ? [] : await api.list<CrawlJob>(pathOf("CrawlJob", namespace));
  const profiles = await api.list<CrawlProfile>(pathOf("CrawlProfile", namespace));
  try {
    const base = resolveBase(spec.basedOn, finder(jobs), [metadata.name]);
    const profile = resolveProfile(spec.profile ?? base.profile, finder(profiles));
    return { settings: mergeSettings(profile, base.settings), asOfNow: !spec.followProfile };
  } catch (error) {
    // A job goes on with what it has taken, though that has been deleted since.
    if (error instanceof InputError && status?.control) return { settings: {}, asOfNow: true };
    throw error;
  }
}
