import { childName } from "../../crds/config-maps.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { identityOf, JOB_LABEL, UID_LABEL } from "../../crds/identity.ts";
import { browsersName } from "../../crds/rendering.ts";
import { API_VERSION, GROUP, type Metadata, type Resource } from "../../crds/resource.ts";
import { API_VERSIONS, type Kind } from "../../kube/paths.ts";

/** On the objects through which a deleted job's volumes are read. */
export const STAND_IN_LABEL = `${GROUP}/stand-in`;

export interface Child extends Resource {
  kind: Kind;
  [field: string]: unknown;
}

export const COMPONENT_LABEL = "app.kubernetes.io/component";

export type Component = "crawler" | "nats" | "browser";

/** With the identity, so that a new job of the same name takes nothing of the old one's for its own. */
export function selectorOf(job: CrawlJob, component: Component = "crawler"): Record<string, string> {
  return { [JOB_LABEL]: job.metadata.name, [UID_LABEL]: identityOf(job), [COMPONENT_LABEL]: component };
}

/** The job's own labels are not copied: GitOps tools would take what carries theirs for something to prune. */
export function labelsOf(job: CrawlJob, component: Component = "crawler"): Record<string, string> {
  return { "app.kubernetes.io/name": "trawl", "app.kubernetes.io/managed-by": "trawl", ...selectorOf(job, component) };
}

/** For names that must not be handed down to a new job of the same name. */
export function shortIdentity(job: CrawlJob): string {
  return identityOf(job).slice(0, 8);
}

function ownerOf({ kind, metadata: { name, uid = "" } }: CrawlJob): Metadata["ownerReferences"] {
  return [{ apiVersion: API_VERSION, kind, name, uid, controller: true }];
}

/** The CrawlWakeup through which a deleted job's volumes are read owns the objects that this takes, in the job's place. */
export function standInFor(deleted: CrawlJob, { metadata: { uid } }: Resource): CrawlJob {
  return { ...deleted, kind: "CrawlWakeup", metadata: { ...deleted.metadata, uid } };
}

export function isStandIn({ kind }: CrawlJob): boolean {
  return kind === "CrawlWakeup";
}

/** Within the 52 characters of a StatefulSet's name. */
export function natsName(job: CrawlJob): string {
  return `nats-${job.metadata.name.slice(0, 38)}-${shortIdentity(job)}`;
}

export function nameOf(job: CrawlJob, component: Component): string {
  if (component === "browser") return browsersName(job.metadata.name, identityOf(job));
  return component === "nats" ? natsName(job) : childName(job.metadata.name);
}

/** An object that belongs to a job, and is deleted with it. */
export function childOf(job: CrawlJob, kind: Kind, fields: object = {}, component: Component = "crawler"): Child {
  const metadata = {
    name: nameOf(job, component),
    namespace: job.metadata.namespace,
    labels: { ...labelsOf(job, component), ...(isStandIn(job) && { [STAND_IN_LABEL]: "true" }) },
    ownerReferences: ownerOf(job),
  };
  return { apiVersion: API_VERSIONS[kind], kind, metadata, ...fields };
}

export function isOwnedBy(job: CrawlJob, { metadata }: Resource): boolean {
  return metadata.ownerReferences?.some(({ uid }) => uid === job.metadata.uid) === true;
}

/** One from a backup has no owner. One that the job's deleted original owns is about to go with it. */
export function belongsTo(job: CrawlJob, object: Resource | undefined): boolean {
  if (object?.metadata.labels?.[UID_LABEL] !== identityOf(job)) return false;
  const { ownerReferences = [] } = object.metadata;
  return ownerReferences.every(({ apiVersion, uid }) => apiVersion !== API_VERSION || uid === job.metadata.uid);
}
