import { childName } from "../../crds/config-maps.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { API_VERSION, GROUP, type Metadata, type Resource } from "../../crds/resource.ts";
import { API_VERSIONS, type Kind } from "../../kube/paths.ts";

export const JOB_LABEL = `${GROUP}/job`;
export const UID_LABEL = `${GROUP}/job-uid`;

export interface Child extends Resource {
  kind: Kind;
  [field: string]: unknown;
}

type Component = "crawler" | "nats";

/** With the UID, so that a new job of the same name takes nothing of the old one's for its own. */
export function selectorOf({ metadata }: CrawlJob, component: Component = "crawler"): Record<string, string> {
  return { [JOB_LABEL]: metadata.name, [UID_LABEL]: metadata.uid ?? "", "app.kubernetes.io/component": component };
}

/** The job's own labels are not copied: GitOps tools would take what carries theirs for something to prune. */
export function labelsOf(job: CrawlJob, component: Component = "crawler"): Record<string, string> {
  return { "app.kubernetes.io/name": "trawl", "app.kubernetes.io/managed-by": "trawl", ...selectorOf(job, component) };
}

/** For names that must not be handed down to a new job of the same name. */
export function shortUid({ metadata }: CrawlJob): string {
  return metadata.uid?.slice(0, 8) ?? "";
}

export function ownerOf({ metadata: { name, uid = "" } }: CrawlJob): NonNullable<Metadata["ownerReferences"]> {
  return [{ apiVersion: API_VERSION, kind: "CrawlJob", name, uid, controller: true }];
}

/** Within the 52 characters of a StatefulSet's name. */
export function natsName(job: CrawlJob): string {
  return `nats-${job.metadata.name.slice(0, 38)}-${shortUid(job)}`;
}

/** An object that belongs to a job, and is deleted with it. */
export function childOf(job: CrawlJob, kind: Kind, fields: object = {}, component: Component = "crawler"): Child {
  const name = component === "nats" ? natsName(job) : childName(job.metadata.name);
  const metadata = {
    name,
    namespace: job.metadata.namespace,
    labels: labelsOf(job, component),
    ownerReferences: ownerOf(job),
  };
  return { apiVersion: API_VERSIONS[kind], kind, metadata, ...fields };
}

export function belongsTo(job: CrawlJob, object: Resource | undefined): boolean {
  return object !== undefined && object.metadata.labels?.[UID_LABEL] === job.metadata.uid;
}
