import { checkSecrets, type Secrets } from "../../crawler-pod/auth/credentials.ts";
import { isLoopbackOrPrivate } from "../../crawler-pod/fetch/address-guard.ts";
import type { NatsAccess } from "../../crawler-pod/handoff/nats-link.ts";
import { seedUrl } from "../../crawler-pod/uri/resolve-link.ts";
import { hostOf, literalAddress } from "../../crawler-pod/uri/url-parts.ts";
import { type CrawlJob, type JobSpec, jobSpecSchema, MAX_REPLICAS, type WrittenJobSpec } from "../../crds/crawl-job.ts";
import { type CrawlPlan, revisionOf } from "../../crds/crawl-plan.ts";
import { mergeSettings } from "../../crds/layers.ts";
import { secretsNamed } from "../../crds/named-secrets.ts";
import { API_VERSION } from "../../crds/resource.ts";
import { settingsSchema, type WrittenSettings } from "../../crds/settings.ts";
import { InputError, parseInput } from "../../crds/values/input-error.ts";
import type { Manifest } from "./manifest.ts";
import { inFile, type PlannedFiles, ResourceSet } from "./resource-set.ts";

/** Where a resolver, a list or an object store that the user of this machine names may be. */
const OWN_NETWORKS = [
  "127.0.0.0/8",
  "10.0.0.0/8",
  "172.16.0.0/12",
  "192.168.0.0/16",
  "100.64.0.0/10",
  "::1/128",
  "fc00::/7",
];

export interface JobFlags {
  replicas?: string;
  nats?: string;
  contact?: string;
  from?: string;
  browser?: boolean;
}

export interface LocalJob extends PlannedFiles {
  revision: string;
  spec: JobSpec;
  /** Unset if the run is to start a server of its own. */
  nats?: NatsAccess;
  secrets: Secrets;
}

/** A job whose files have been read, but not yet its lists. */
export interface DescribedJob {
  name: string;
  /** Empty if it has none. */
  file: string;
  /** With what it inherits from spec.basedOn, and with the flags. */
  spec: WrittenJobSpec;
  /** Plans it with this spec, which may have been edited. Throws an InputError. */
  plan(spec: WrittenJobSpec): Promise<LocalJob>;
}

/** As it would be read back from a file, with no undefined fields. */
export function plain<T>(value: T): T {
  return JSON.parse(JSON.stringify(value)) as T;
}

export function isUrl(input: string): boolean {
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

/** The one job in the files that no other there is based on, with what it inherits. */
export function selectJob(resources: ResourceSet, urls: string[]): Manifest<CrawlJob> {
  const bases = resources.jobs.map(({ resource }) => resource.spec.basedOn);
  const leaves = resources.jobs.filter(({ resource }) => !bases.includes(resource.metadata.name));
  const jobs = (leaves.length > 0 ? leaves : resources.jobs).map((job) => resources.inherit(job));
  const [job = urls.length > 0 ? jobForUrls(urls) : undefined, second] = jobs;
  if (!job) throw new InputError("the files hold no CrawlJob");
  if (second)
    throw new InputError(
      `${second.file}: CrawlJob ${second.resource.metadata.name} is a second job; run one at a time`,
    );
  return job;
}

export function flagSettings({ contact, from, browser }: JobFlags): WrittenSettings {
  const settings = { identity: { contactUrl: contact, from } };
  parseInput(settingsSchema, settings, (path) => (path.at(-1) === "from" ? "--from" : "--contact"));
  return browser ? { ...settings, browser: { render: "Auto" } } : settings;
}

/** Whoever names a loopback or private address as a seed on their own machine means to crawl it. */
export function allowLocalSeeds(plan: CrawlPlan, may: (address: string) => boolean = isLoopbackOrPrivate): CrawlPlan {
  const hosts = plan.seeds
    .filter(({ kind, target }) => kind === "seed" && /:\/\/([\d[]|localhost)/.test(target))
    .map(({ target }) => hostOf(seedUrl(target)));
  const addresses = hosts.flatMap((host) =>
    host === "localhost" ? ["127.0.0.1", "::1"] : (literalAddress(host) ?? []),
  );
  const allowNetworks = [
    ...new Set([...(plan.settings.fetch?.allowNetworks ?? []), ...addresses.filter((one) => may(one))]),
  ];
  return {
    ...plan,
    serviceNetworks: OWN_NETWORKS,
    settings: mergeSettings(plan.settings, { fetch: { allowNetworks } }),
  };
}

function replicasOf(flag: string): number {
  if (/^[1-9]\d*$/.test(flag) && Number(flag) <= MAX_REPLICAS) return Number(flag);
  throw new InputError(`--replicas: must be a number from 1 to ${MAX_REPLICAS}`);
}

function natsOfFlag(flag: string): NatsAccess {
  const url = URL.parse(flag);
  if (!url?.host || !/^(nats|tls):$/.test(url.protocol))
    throw new InputError("--nats: must be a URL such as nats://host:4222");
  const user = decodeURIComponent(url.username);
  const password = decodeURIComponent(url.password);
  return { url: `${url.protocol}//${url.host}`, secret: password ? { user, password } : user ? { token: user } : {} };
}

function natsOfSpec({ url, secretName }: NonNullable<JobSpec["nats"]>, resources: ResourceSet): NatsAccess {
  if (secretName === undefined) return { url };
  const secret = resources.secret(secretName);
  if (!secret) throw new InputError(`spec.nats.secretName: there is no Secret named ${secretName} in the files`);
  return { url, secret };
}

function withFlagHint(error: unknown): never {
  if (!(error instanceof InputError && error.reason === "IdentityMissing")) throw error;
  throw new InputError(`${error.message}\n--contact URL and --from EMAIL set them for this run`, error.reason);
}

export function withFlags(spec: WrittenJobSpec, flags: JobFlags): WrittenJobSpec {
  const replicas = flags.replicas === undefined ? spec.replicas : replicasOf(flags.replicas);
  return plain({ ...spec, replicas, settings: mergeSettings(spec.settings ?? {}, flagSettings(flags)) });
}

/** Adds what only a run on this machine needs. */
export function completeJob(
  planned: PlannedFiles,
  spec: WrittenJobSpec,
  resources: ResourceSet,
  flags: JobFlags,
): LocalJob {
  const { plan } = planned;
  const secrets = Object.fromEntries(secretsNamed(plan.settings).map((name) => [name, resources.secret(name)]));
  checkSecrets(secrets, plan.settings);
  const nats = flags.nats === undefined ? spec.nats && natsOfSpec(spec.nats, resources) : natsOfFlag(flags.nats);
  return { ...planned, revision: revisionOf(plan), secrets, nats, spec: jobSpecSchema.parse(spec) };
}

/** The job that a command line describes. URLs are more seeds, and the flags are laid over the settings. */
export async function describeJob(inputs: string[], flags: JobFlags): Promise<DescribedJob> {
  const urls = inputs.filter(isUrl);
  const resources = await ResourceSet.read(inputs.filter((input) => !isUrl(input)));
  const { file, resource } = selectJob(resources, urls);
  if (!file && !(flags.contact && flags.from)) {
    throw new InputError(
      "--contact URL and --from EMAIL are needed, so that site owners can reach whoever is crawling",
    );
  }
  const seeds = [...(resource.spec.seeds ?? []), ...urls];
  if (flags.nats !== undefined) natsOfFlag(flags.nats);
  const plan = async (spec: WrittenJobSpec): Promise<LocalJob> => {
    const planned = await resources.plan({ file, resource: { ...resource, spec } }).catch(withFlagHint);
    try {
      return completeJob({ ...planned, plan: allowLocalSeeds(planned.plan) }, spec, resources, flags);
    } catch (error) {
      throw inFile(file, error);
    }
  };
  return { name: resource.metadata.name, file, spec: withFlags({ ...resource.spec, seeds }, flags), plan };
}
