import { normalize } from "node:path";
import { layOver, resolveBase } from "../../crds/based-on.ts";
import { childName, type ConfigMap, sourceIn } from "../../crds/config-maps.ts";
import { CLAIMS_FOLDER } from "../../crds/control.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { type CrawlPlan, planJob, revisionOf, type SourceReader } from "../../crds/crawl-plan.ts";
import { resolveProfile } from "../../crds/crawl-profile.ts";
import { mergeSettings, secretsNamed } from "../../crds/layers.ts";
import type { Resource } from "../../crds/resource.ts";
import { settingsSchema } from "../../crds/settings.ts";
import { formatPath, InputError } from "../../crds/values/input-error.ts";
import { sourcesIn } from "../../crds/values/sources.ts";
import { pathOf } from "../../kube/paths.ts";
import { planConfigMap, type PlanSummary, summaryIn } from "../objects/plan-config-map.ts";
import { applyChild, hashOf } from "./apply-child.ts";
import { checkCode } from "./code-ceiling.ts";
import type { Context } from "./context.ts";
import { checkNetworks } from "./network-ceiling.ts";
import { checkPods } from "./pod-ceiling.ts";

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

/** Any other folder of a pod is read-only, goes with it, or holds its credentials. */
function checkPaths({ settings, unread = [] }: CrawlPlan, claims: string[]): void {
  const paths = [
    ...(settings.output?.paths ?? []).flatMap((path, index) =>
      path === "." ? [] : { path, place: `spec.settings.output.paths[${index}]` },
    ),
    ...unread.flatMap(({ source: { file }, path }) =>
      file === undefined ? [] : { path: file, place: `${formatPath(path)}.file` },
    ),
  ];
  const outside = paths.find(
    ({ path }) => !claims.some((claim) => `${normalize(path)}/`.startsWith(`${CLAIMS_FOLDER}/${claim}/`)),
  );
  if (outside)
    throw new InputError(`${outside.place}: must be under ${CLAIMS_FOLDER}/CLAIM, for one of spec.storage.claims`);
}

/** The plan that the job's pods have been given, if any. */
export function publishedPlan({ view }: Context, job: CrawlJob): PlanSummary | undefined {
  const configMap = view.owned<ConfigMap>("ConfigMap", job, childName(job.metadata.name));
  return configMap && summaryIn(configMap);
}

/** Gives the pods a new plan if the job's seeds or settings have changed. Throws an InputError if they are wrong. */
export async function publishPlan(context: Context, job: CrawlJob, published?: PlanSummary): Promise<PlanSummary> {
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
  const inputs = hashOf([profile, seeds, seedsFrom, settings, description, versions, recoverFrom, dedupIndexes]);
  if (published?.inputs === inputs) return published;

  const { plan, warnings } = await planJob(whole, profile.settings, sourceReader(context, job));
  checkNetworks(plan.settings.fetch?.allowNetworks ?? [], crawler.allowNetworks);
  checkCode(job.spec.image, plan.settings, crawler);
  checkPaths(plan, job.spec.storage?.claims ?? []);
  plan.serviceNetworks = crawler.allowNetworks;
  // Only a job that could start takes a place in the queue, and it takes its profile as it is when it does.
  context.gate.enter(job);
  const { limits, output } = settingsSchema.parse(plan.settings);
  const summary = {
    revision: revisionOf(plan),
    inputs,
    profile,
    base,
    uploads: output.upload.bucket !== "",
    limits,
    secrets: secretsNamed(plan.settings),
    warnings,
  };
  await applyChild(context, job, planConfigMap(job, plan, summary));
  return summary;
}
