import { dirname, resolve } from "node:path";
import { isLoopbackOrPrivate } from "../../crawler-pod/fetch/address-guard.ts";
import { seedUrl } from "../../crawler-pod/uri/resolve-link.ts";
import { hostOf, literalAddress } from "../../crawler-pod/uri/url-parts.ts";
import { type ConfigMap, seedListIn } from "../../crds/config-maps.ts";
import { type CrawlJob, type JobSpec, jobSpecSchema } from "../../crds/crawl-job.ts";
import { type CrawlPlan, planJob, type PlannedJob } from "../../crds/crawl-plan.ts";
import { type CrawlProfile, mergeSettings, resolveProfile } from "../../crds/crawl-profile.ts";
import { InputError, parseInput } from "../../crds/input-error.ts";
import { API_VERSION, type Resource } from "../../crds/resource.ts";
import { settingsSchema, type WrittenSettings } from "../../crds/settings.ts";
import { type Manifest, readInputFile, readManifests } from "./manifests.ts";

export interface IdentityFlags {
  contact?: string;
  from?: string;
}

export interface LocalJob extends PlannedJob {
  spec: JobSpec;
}

function isUrl(input: string): boolean {
  return /^[a-z]+:\/\//i.test(input);
}

function jobForUrls(urls: string[]): Manifest<CrawlJob> {
  const host = URL.parse(urls[0] ?? "")?.host ?? "";
  const name =
    host
      .replace(/[^a-z\d]+/g, "-")
      .slice(0, 46)
      .replace(/^-|-$/g, "") || "crawl";
  return { file: "", resource: { apiVersion: API_VERSION, kind: "CrawlJob", metadata: { name }, spec: {} } };
}

function theJob(manifests: Manifest[], urls: string[]): Manifest<CrawlJob> {
  const jobs = manifests.filter((manifest): manifest is Manifest<CrawlJob> => manifest.resource.kind === "CrawlJob");
  const [job = urls.length > 0 ? jobForUrls(urls) : undefined, second] = jobs;
  if (!job) throw new InputError("the files hold no CrawlJob");
  if (second)
    throw new InputError(
      `${second.file}: CrawlJob ${second.resource.metadata.name} is a second job; run one at a time`,
    );
  return job;
}

function flagSettings({ contact, from }: IdentityFlags): WrittenSettings {
  const settings = { identity: { contactUrl: contact, from } };
  parseInput(settingsSchema, settings, (path) => (path.at(-1) === "from" ? "--from" : "--contact"));
  return settings;
}

/** Whoever names a loopback or private address as a seed on their own machine means to crawl it. */
function allowLocalSeeds(plan: CrawlPlan): CrawlPlan {
  const hosts = plan.seeds.filter(({ kind }) => kind === "seed").map(({ target }) => hostOf(seedUrl(target)));
  const addresses = hosts.flatMap((host) =>
    host === "localhost" ? ["127.0.0.1", "::1"] : (literalAddress(host) ?? []),
  );
  const allowNetworks = [
    ...new Set([...(plan.settings.fetch?.allowNetworks ?? []), ...addresses.filter(isLoopbackOrPrivate)]),
  ];
  return { ...plan, settings: mergeSettings(plan.settings, { fetch: { allowNetworks } }) };
}

/** Makes the job that a command line describes. URLs are more seeds, and the flags are laid over the settings. */
export async function loadLocalJob(inputs: string[], flags: IdentityFlags): Promise<LocalJob> {
  const urls = inputs.filter(isUrl);
  const manifests: Manifest[] = [];
  for (const file of inputs.filter((input) => !isUrl(input))) manifests.push(...(await readManifests(file)));
  const { file, resource } = theJob(manifests, urls);
  const find = <T extends Resource>(kind: string, name: string): T | undefined =>
    manifests.findLast((one) => one.resource.kind === kind && one.resource.metadata.name === name)?.resource as T;

  if (!file && !(flags.contact && flags.from)) {
    throw new InputError(
      "--contact URL and --from EMAIL are needed, so that site owners can reach whoever is crawling",
    );
  }
  const seeds = [...(resource.spec.seeds ?? []), ...urls];
  const spec = { ...resource.spec, seeds, settings: mergeSettings(resource.spec.settings ?? {}, flagSettings(flags)) };
  try {
    const profile = resolveProfile(spec.profile, (name) => find<CrawlProfile>("CrawlProfile", name));
    const { plan, warnings } = await planJob(
      { ...resource, spec },
      profile,
      async ({ configMapKeyRef: ref, file: list }) =>
        ref
          ? seedListIn(find<ConfigMap>("ConfigMap", ref.name), ref)
          : readInputFile(resolve(dirname(file), list ?? "")),
    );
    return { plan: allowLocalSeeds(plan), warnings, spec: jobSpecSchema.parse(spec) };
  } catch (error) {
    if (!(error instanceof InputError) || !file) throw error;
    throw new InputError(error.message.replace(/^/gm, `${file}: `), error.reason);
  }
}
