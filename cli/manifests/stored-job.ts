import { isDeepStrictEqual } from "node:util";
import { jobSpecSchema, type WrittenJobSpec } from "../../crds/crawl-job.ts";
import { type CrawlPlan, planSettings } from "../../crds/crawl-plan.ts";
import { secretsNamed } from "../../crds/named-secrets.ts";
import { foldMoreRules } from "../../crds/more-rules.ts";
import { withCheckedUrls } from "../../crds/patch.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import { formatPath, InputError, parseInput } from "../../crds/values/input-error.ts";
import { sourcesIn } from "../../crds/values/sources.ts";
import { sourceName } from "../../crds/values/source-name.ts";
import type { WrittenJob } from "../folder/run-folder.ts";
import type { StoredPlan } from "../folder/stored-plan.ts";
import {
  allowLocalSeeds,
  completeJob,
  type DescribedJob,
  type JobFlags,
  type LocalJob,
  plain,
  withFlags,
} from "./local-job.ts";
import type { ResourceSet } from "./resource-set.ts";

/** What a crawl's folder keeps of its job. */
export interface StoredJob extends WrittenJob, StoredPlan {
  folder: string;
  profile: WrittenSettings;
}

/** Files are written relative to the YAML, so only the stored plan knows where they are and what they hold. */
function withStoredSources({ plan, folder }: StoredJob, written: WrittenSettings): WrittenSettings {
  const settings = plain(written);
  for (const { name, module } of settings.plugins ?? []) {
    module.file &&= plan.settings.plugins?.find((plugin) => plugin.name === name)?.module.file ?? module.file;
  }
  const known = new Set(sourcesIn(plan.settings).map(({ source }) => sourceName(source)));
  const unknown = sourcesIn(settings, ["spec", "settings"]).find(
    ({ source }) => !known.has(sourceName(source)) && !Object.hasOwn(plan.contents, sourceName(source)),
  );
  if (unknown)
    throw new InputError(
      `${formatPath(unknown.path)}: ${sourceName(unknown.source)} cannot be found without the job's YAML. Name that: trawl run ${folder} FILE`,
    );
  return settings;
}

function planStored(stored: StoredJob, written: WrittenJobSpec, resources: ResourceSet, flags: JobFlags): LocalJob {
  const spec = parseInput(jobSpecSchema, written, (path) => formatPath(["spec", ...path]));
  const { settings, warnings } = planSettings(written, stored.profile);
  const edited: CrawlPlan = foldMoreRules({
    ...stored.plan,
    settings: withStoredSources(stored, settings),
    moreRules: undefined,
    patch: spec.patch && withCheckedUrls(spec.patch),
  });
  // Its seeds now include those of downloaded lists, which open no private address.
  const plan = allowLocalSeeds(
    edited,
    (address) => stored.plan.settings.fetch?.allowNetworks?.includes(address) === true,
  );
  const needed = [...secretsNamed(plan.settings), flags.nats ? undefined : spec.nats?.secretName];
  const missing = needed.find((name) => name !== undefined && !resources.secret(name));
  if (missing)
    throw new InputError(
      `the job needs the Secret ${missing}, and a crawl's folder keeps no Secrets. ` +
        `Name the job's YAML, or a file with that Secret: trawl run ${stored.folder} FILE`,
      "SecretMissing",
    );
  const job = completeJob({ plan, warnings, lists: [], files: [], profile: stored.profile }, written, resources, flags);
  // The stored plan has its lists filled in, and so another hash. A crawl that has ended would take that for an edit.
  return isDeepStrictEqual(plain(job.plan), stored.plan) ? { ...job, revision: stored.revision } : job;
}

/** The job of a crawl whose YAML is not at hand. `resources` may hold its Secrets. */
export function describeStoredJob(stored: StoredJob, resources: ResourceSet, flags: JobFlags): DescribedJob {
  return {
    name: stored.name,
    file: "",
    spec: withFlags(stored.spec, flags),
    plan: (spec) => Promise.resolve().then(() => planStored(stored, spec, resources, flags)),
  };
}
