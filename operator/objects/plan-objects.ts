import type { InheritedSpec } from "../../crds/based-on.ts";
import type { ConfigMap } from "../../crds/config-maps.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import type { ListAccount } from "../../crds/list-account.ts";
import type { PublishedPlan } from "../../crds/published-plan.ts";
import type { Settings, WrittenSettings } from "../../crds/settings.ts";
import type { Browsers } from "./browser-set.ts";
import { type Child, childOf } from "./child.ts";
import type { Mounts } from "./mounts.ts";

const PLAN_KEY = "plan.json.gz";
const SUMMARY_KEY = "summary.json";

export type PackedPlan = PublishedPlan["spec"];

/** What the operator needs to remember of a plan, kept beside it. */
export interface PlanSummary extends Mounts {
  revision: string;
  /** A hash of what the plan was made from. */
  inputs: string;
  /** It is not known to be within the ceilings, so it only serves to make the next. */
  unchecked?: boolean;
  /** The profile as it was taken. */
  profile: { name?: string; settings: WrittenSettings };
  /** The job of spec.basedOn as it was taken. */
  base: { name?: string; heritage: InheritedSpec };
  deniedNetworks?: string[];
  uploads: boolean;
  limits: Settings["limits"];
  /** Unset if no page is rendered. */
  browsers?: Browsers;
  warnings: string[];
  /** Unset in a plan that an earlier release made. */
  lists?: ListAccount[];
}

export function planObject(job: CrawlJob, spec: PackedPlan): Child {
  const child = childOf(job, "CrawlPlan", { spec });
  return { ...child, metadata: { ...child.metadata, name: job.metadata.name } };
}

/** A copy for pods whose image is built on release 0.1.0. They take only the revision that the job's status names. */
export function planConfigMap(job: CrawlJob, { plan, summary }: PackedPlan): Child {
  return childOf(job, "ConfigMap", { data: { [SUMMARY_KEY]: summary }, binaryData: { [PLAN_KEY]: plan } });
}

export function packedIn({ data, binaryData }: ConfigMap): PackedPlan {
  return { plan: binaryData?.[PLAN_KEY] ?? "", summary: data?.[SUMMARY_KEY] ?? "" };
}

export function summaryOf({ summary }: PackedPlan): PlanSummary {
  return JSON.parse(summary) as PlanSummary;
}
