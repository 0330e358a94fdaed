import type { InheritedSpec } from "../../crds/based-on.ts";
import { type ConfigMap, packPlan } from "../../crds/config-maps.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import type { Settings, WrittenSettings } from "../../crds/settings.ts";
import { type Child, childOf } from "./child.ts";

const SUMMARY_KEY = "summary.json";

/** What the operator needs to remember of a plan, kept beside it. */
export interface PlanSummary {
  revision: string;
  /** A hash of what the plan was made from. */
  inputs: string;
  /** The profile as it was taken. */
  profile: { name?: string; settings: WrittenSettings };
  /** The job of spec.basedOn as it was taken. */
  base: { name?: string; heritage: InheritedSpec };
  uploads: boolean;
  limits: Settings["limits"];
  /** The Secrets that the pods need. */
  secrets: string[];
  warnings: string[];
}

export function planConfigMap(job: CrawlJob, plan: CrawlPlan, summary: PlanSummary): Child {
  const data = { [SUMMARY_KEY]: JSON.stringify(summary) };
  return childOf(job, "ConfigMap", { data, binaryData: packPlan(plan) });
}

export function summaryIn(configMap: ConfigMap): PlanSummary | undefined {
  const json = configMap.data?.[SUMMARY_KEY];
  return json === undefined ? undefined : (JSON.parse(json) as PlanSummary);
}
