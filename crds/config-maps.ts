import { gunzipSync, gzipSync } from "node:zlib";
import type { CrawlPlan } from "./crawl-plan.ts";
import type { Resource } from "./resource.ts";
import { InputError } from "./values/input-error.ts";

export interface ConfigMap extends Resource {
  data?: Record<string, string>;
  binaryData?: Record<string, string>;
}

const PLAN_KEY = "plan.json.gz";

/** The bytes under a key of a ConfigMap that a source names. */
export function sourceIn(configMap: ConfigMap | undefined, ref: { name: string; key: string }): Buffer {
  if (!configMap) throw new InputError(`there is no ConfigMap named ${ref.name}`, "ConfigMapNotFound");
  const text = configMap.data?.[ref.key];
  const binary = configMap.binaryData?.[ref.key];
  if (typeof text === "string") return Buffer.from(text);
  if (typeof binary === "string") return Buffer.from(binary, "base64");
  throw new InputError(`ConfigMap ${ref.name} has no key ${ref.key}`, "ConfigMapNotFound");
}

/** The `binaryData` in which the operator hands a plan to the pods. */
export function packPlan(plan: CrawlPlan): Record<string, string> {
  const packed = gzipSync(JSON.stringify(plan));
  if (packed.length > 900_000) {
    throw new InputError(
      "spec.seedsFrom: the seeds and other lists take more than 900 kB compressed, which a ConfigMap cannot hold; name them by url, or as files on a claim",
    );
  }
  return { [PLAN_KEY]: packed.toString("base64") };
}

export function unpackPlan(configMap: ConfigMap): CrawlPlan {
  return JSON.parse(gunzipSync(Buffer.from(configMap.binaryData?.[PLAN_KEY] ?? "", "base64")).toString()) as CrawlPlan;
}

/** The name of every object that the operator makes for a job. */
export function childName(jobName: string): string {
  return `trawl-${jobName}`;
}
