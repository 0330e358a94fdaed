import { layOver, resolveBase } from "../../crds/based-on.ts";
import { type ConfigMap, sourceIn } from "../../crds/config-maps.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { planJob, revisionOf, type SourceReader } from "../../crds/crawl-plan.ts";
import { resolveProfile } from "../../crds/crawl-profile.ts";
import { mergeSettings } from "../../crds/layers.ts";
import { secretsNamed } from "../../crds/named-secrets.ts";
import { packPlan } from "../../crds/published-plan.ts";
import type { Resource } from "../../crds/resource.ts";
import { settingsSchema } from "../../crds/settings.ts";
import { sourcesIn } from "../../crds/values/sources.ts";
import { pathOf } from "../../kube/paths.ts";
import { hashOf } from "./apply-child.ts";
import { allowedBrowsers, browserWarnings } from "./browser-ceiling.ts";
import { claimsUsedBy } from "./claim-paths.ts";
import { checkCode } from "./code-ceiling.ts";
import type { Context } from "./context.ts";
import { checkNetworks } from "./network-ceiling.ts";
import { checkPods } from "./pod-ceiling.ts";
import { type StoredPlan, withSummary } from "./stored-plan.ts";

function sourceReader({ api }: Context, job: CrawlJob): SourceReader {
  return async ({ configMapKeyRef: ref }) => {
    return ref && sourceIn(await api.find<ConfigMap>(pathOf("ConfigMap", job.metadata.namespace, ref.name)), ref);
  };
}

/** Changes when a ConfigMap that a job reads does. They are not watched: that would mean all in the cluster. */
async function sourceVersions({ api }: Context, job: CrawlJob, readers: object): Promise<unknown[]> {
  const names = new Set(sourcesIn(readers).flatMap(({ source }) => source.configMapKeyRef?.name ?? []));
  const accept = "application/json;as=PartialObjectMetadata;g=meta.k8s.io;v=v1";
  const found = Array.from(names, (name) =>
    api.find<Resource>(pathOf("ConfigMap", job.metadata.namespace, name), { accept }),
  );
  return (await Promise.all(found)).map((configMap) => configMap?.metadata.resourceVersion);
}

/** A new plan if the job's seeds or settings have changed. Throws an InputError if they are wrong. */
export async function makePlan(context: Context, job: CrawlJob, stored?: StoredPlan): Promise<StoredPlan> {
  const published = stored?.summary;
  const { basedOn, followProfile, description, recoverFrom, dedupIndexes } = job.spec;
  const { crawler } = context.config;
  checkPods(job, crawler);
  const findJob = (next: string): CrawlJob | undefined => context.view.jobs.get(job.metadata.namespace, next);
  const base =
    published && published.base.name === basedOn
      ? published.base
      : { name: basedOn, heritage: resolveBase(basedOn, findJob, [job.metadata.name]) };
  const whole = { ...job, spec: { ...job.spec, ...layOver(base.heritage, job.spec) } };
  const { profile: name, seeds, seedsFrom, settings } = whole.spec;
  const pinned = published && !followProfile && published.profile.name === name;
  const profile = pinned
    ? published.profile
    : { name, settings: resolveProfile(name, (next) => context.view.profiles.get(job.metadata.namespace, next)) };
  const versions = await sourceVersions(context, job, [
    { seedsFrom, recoverFrom, dedupIndexes },
    mergeSettings(profile.settings, settings),
  ]);
  const ofJob = [profile, seeds, seedsFrom, settings, description, versions, recoverFrom, dedupIndexes];
  // A network that the chart denies is denied to running jobs too.
  const inputs = hashOf([...ofJob, ...crawler.denyNetworks, ...(job.spec.patch ? [job.spec.patch] : [])]);
  if (stored?.summary.inputs === inputs) return stored;

  const { plan, warnings, lists } = await planJob(whole, profile.settings, sourceReader(context, job));
  checkNetworks(plan.settings.fetch?.allowNetworks ?? [], crawler.allowNetworks);
  checkCode(job.spec.image, plan.settings, crawler);
  const browsers = allowedBrowsers(plan.settings, context.config.browser);
  const claims = claimsUsedBy(plan, job.spec.storage?.claims ?? []);
  plan.serviceNetworks = crawler.allowNetworks;
  if (crawler.denyNetworks.length > 0) plan.deniedNetworks = crawler.denyNetworks;
  // Only a job that could start takes a place in the queue, and it takes its profile as it is when it does.
  context.gate.enter(job);
  const { limits, output } = settingsSchema.parse(plan.settings);
  const summary = {
    revision: revisionOf(plan),
    inputs,
    profile,
    base,
    deniedNetworks: plan.deniedNetworks,
    uploads: output.upload.bucket !== "",
    limits,
    browsers,
    secrets: secretsNamed(plan.settings),
    listClaims: claims.read,
    writtenClaims: [...new Set([...(published?.writtenClaims ?? []), ...claims.written])],
    warnings: [...warnings, ...browserWarnings(plan.settings)],
    lists,
  };
  return withSummary(packPlan(plan), summary);
}
