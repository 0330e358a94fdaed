import { childName } from "../../crds/config-maps.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { API_VERSION, GROUP, type Resource } from "../../crds/resource.ts";
import { API_VERSIONS, type Kind } from "../../kube/paths.ts";

export const JOB_LABEL = `${GROUP}/job`;
export const UID_LABEL = `${GROUP}/job-uid`;

export interface Child extends Resource {
  kind: Kind;
  [field: string]: unknown;
}

/** With the UID, so that a new job of the same name takes nothing of the old one's for its own. */
export function selectorOf({ metadata }: CrawlJob): Record<string, string> {
  return { [JOB_LABEL]: metadata.name, [UID_LABEL]: metadata.uid ?? "" };
}

/** The job's own labels are not copied: GitOps tools would take what carries theirs for something to prune. */
export function labelsOf(job: CrawlJob, component = "crawler"): Record<string, string> {
  return {
    "app.kubernetes.io/name": "trawl",
    "app.kubernetes.io/component": component,
    "app.kubernetes.io/managed-by": "trawl",
    ...selectorOf(job),
  };
}

/** An object that belongs to a job, and is deleted with it. */
export function childOf(job: CrawlJob, kind: Kind, fields: object = {}): Child {
  const { name, namespace, uid = "" } = job.metadata;
  const owner = { apiVersion: API_VERSION, kind: "CrawlJob", name, uid, controller: true };
  const metadata = { name: childName(name), namespace, labels: labelsOf(job), ownerReferences: [owner] };
  return { apiVersion: API_VERSIONS[kind], kind, metadata, ...fields };
}

export function belongsTo(job: CrawlJob, object: Resource | undefined): boolean {
  return object !== undefined && object.metadata.labels?.[UID_LABEL] === job.metadata.uid;
}
