import { hash } from "node:crypto";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import type { PodSettings } from "../../crds/pod.ts";
import { GROUP } from "../../crds/resource.ts";
import type { OperatorConfig } from "../config/operator-config.ts";

type Crawler = OperatorConfig["crawler"];

/** On each pod, so that an edit of spec.pod replaces it and an upgrade of the chart does not. */
export const POD_SETTINGS_ANNOTATION = `${GROUP}/pod-settings`;

export function podSettingsStamp(job: CrawlJob, crawler: Crawler): string | undefined {
  const own = allowedPodSettings(job, crawler);
  return Object.keys(own).length > 0 ? hash("sha256", JSON.stringify(own)).slice(0, 16) : undefined;
}

/** What the chart lets a job's author set. */
export function allowedPodSettings({ spec: { pod = {} } }: CrawlJob, { allowPodFields }: Crawler): PodSettings {
  return Object.fromEntries(Object.entries(pod).filter(([field]) => allowPodFields.includes(field)));
}

/** The fields that say where a job's pods run, its NATS server's and its browsers' too. */
export function placementOf(job: CrawlJob, crawler: Crawler): object {
  const own = allowedPodSettings(job, crawler);
  const fields = {
    nodeSelector: { ...own.nodeSelector, ...crawler.nodeSelector },
    tolerations: [...crawler.tolerations, ...(own.tolerations ?? [])],
    affinity: own.affinity ?? crawler.affinity,
    priorityClassName: own.priorityClassName ?? crawler.priorityClassName,
    imagePullSecrets: [...crawler.imagePullSecrets, ...(own.imagePullSecrets ?? [])],
  };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => Object.keys(value).length > 0));
}
