import type { CrawlJob } from "../../crds/crawl-job.ts";
import { InputError } from "../../crds/values/input-error.ts";
import type { OperatorConfig } from "../config/operator-config.ts";

/** A job's author may have as many pods, and place them as freely, as the cluster's owner has said in the chart. */
export function checkPods(
  { spec: { replicas = 1, pod = {} } }: CrawlJob,
  { maxReplicas, allowPodFields }: OperatorConfig["crawler"],
): void {
  if (replicas > maxReplicas)
    throw new InputError(
      `spec.replicas: ${replicas} is more than the chart's crawler.maxReplicas (${maxReplicas})`,
      "TooManyReplicas",
    );
  const field = Object.keys(pod).find((name) => !allowPodFields.includes(name));
  if (field) {
    const listed = allowPodFields.join(", ") || "none";
    throw new InputError(
      `spec.pod.${field}: is not among the chart's crawler.allowPodFields (${listed})`,
      "PodFieldNotAllowed",
    );
  }
}
