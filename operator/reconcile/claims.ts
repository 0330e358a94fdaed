import type { CrawlJob, JobSpec } from "../../crds/crawl-job.ts";
import type { Resource } from "../../crds/resource.ts";
import { parseSize } from "../../crds/values/units.ts";
import { pathOf } from "../../kube/paths.ts";
import { ownerOf } from "../objects/child.ts";
import { claimName } from "../objects/crawler-set.ts";
import { explainRefusal } from "./apply-child.ts";
import type { Context } from "./context.ts";

export interface Claim extends Resource {
  spec: { resources: { requests: { storage: string } } };
  status?: { phase?: string };
}

/** Grows the claims to the spec's size, and makes the job their owner exactly when they are to go with it. */
export async function reconcileClaims(
  { api, view }: Context,
  job: CrawlJob,
  storage: JobSpec["storage"],
  count: number,
): Promise<void> {
  for (let index = 0; index < count; index++) {
    const claim = view.owned<Claim>("PersistentVolumeClaim", job, claimName(job, index));
    if (!claim) continue;
    const { name, namespace, resourceVersion, ownerReferences: owners = [] } = claim.metadata;
    const path = pathOf("PersistentVolumeClaim", namespace, name);
    const others = owners.filter(({ uid }) => uid !== job.metadata.uid);
    const ownerReferences = storage.whenDeleted === "Delete" ? [...others, ...ownerOf(job)] : others;
    if (ownerReferences.length !== owners.length)
      await api.merge(path, { metadata: { resourceVersion, ownerReferences } });
    if (claim.status?.phase === "Bound" && parseSize(claim.spec.resources.requests.storage) < storage.size) {
      const growth = api.merge(path, {
        spec: { resources: { requests: { storage: job.spec.storage?.size ?? storage.size } } },
      });
      await explainRefusal(`to grow the claim ${name}`, growth);
    }
  }
}
