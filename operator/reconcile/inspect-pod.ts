import type { Trouble } from "../../crds/control.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import type { Resource } from "../../crds/resource.ts";
import { pathOf } from "../../kube/paths.ts";
import type { Claim } from "./claims.ts";
import type { Context } from "./context.ts";
import { type Pod, podTrouble } from "./pod-trouble.ts";

const REVISION_LABEL = "controller-revision-hash";

interface StatefulSet extends Resource {
  status?: { updateRevision?: string };
}

/** A pod's address, or why it is not up. */
export async function inspectPod(
  { api, view }: Context,
  job: CrawlJob,
  setName: string,
  name: string,
  claimName = "",
): Promise<{ kind: "up"; address: string } | { kind: "down"; trouble: Trouble }> {
  const pod = view.owned<Pod>("Pod", job, name);
  const trouble = podTrouble(name, pod, view.owned<Claim>("PersistentVolumeClaim", job, claimName));
  if (!trouble) return { kind: "up", address: pod?.status?.podIP ?? "" };
  // An upgrade replaces no working pod. One that is stuck is replaced, since the new image or limits may mend it.
  const latest = view.owned<StatefulSet>("StatefulSet", job, setName)?.status?.updateRevision;
  if (pod && latest && trouble.reason !== "Starting" && pod.metadata.labels?.[REVISION_LABEL] !== latest) {
    await api.remove(pathOf("Pod", job.metadata.namespace, name), pod.metadata.uid);
  }
  return { kind: "down", trouble };
}
