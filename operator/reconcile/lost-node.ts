import type { Trouble } from "../../crds/control.ts";
import { pathOf } from "../../kube/paths.ts";
import type { Context } from "./context.ts";
import type { Pod } from "./pod-trouble.ts";

/** A kubelet that works does its part well within this. */
const KUBELET_MS = 30_000;

interface Node {
  status?: { conditions?: { type: string; status: string }[] };
}

/** Whether the pod itself shows that its kubelet has fallen silent. With watchNamespaces there is no other way to know. */
export function isNodeSilent({ metadata, spec, status }: Pod, now = Date.now()): boolean {
  const condition = (wanted: string): { status?: string; lastTransitionTime?: string } =>
    status?.conditions?.find(({ type }) => type === wanted) ?? {};
  const isLongAgo = (time = ""): boolean => now - Date.parse(time) > KUBELET_MS;
  // The node controller clears Ready alone, where a kubelet would clear both.
  const markedByController =
    condition("Ready").status === "False" && condition("ContainersReady").status === "True" && !spec.readinessGates;
  // Only a kubelet ends a pod, and this time has its grace period in it.
  const neverEnded = isLongAgo(metadata.deletionTimestamp);
  const neverTakenUp = !status?.containerStatuses && isLongAgo(condition("PodScheduled").lastTransitionTime);
  return spec.nodeName !== undefined && (markedByController || neverEnded || neverTakenUp);
}

/** Whether the pod's node is not Ready, as far as the operator may read nodes. */
export async function isNodeDown({ api, config }: Context, { spec: { nodeName } }: Pod): Promise<boolean> {
  if (!nodeName || config.watchNamespaces.length > 0) return false;
  const node = await api.find<Node>(pathOf("Node", undefined, nodeName)).catch(() => undefined);
  return node?.status?.conditions?.some(({ type, status }) => type === "Ready" && status !== "True") === true;
}

export function nodeLost({ metadata, spec }: Pod): Trouble {
  const message =
    `Pod ${metadata.name} is on the node ${spec.nodeName}, which does not respond. The pod is not replaced while it ` +
    "may still be writing. Bring the node back, or shut it down and delete it";
  return { reason: "NodeLost", message };
}

/** Kubernetes never replaces a StatefulSet's pod on a dead node. Where it has no volume, a second does no harm. */
export async function forceOut({ api }: Context, { metadata: { name, namespace, uid } }: Pod): Promise<void> {
  await api.remove(pathOf("Pod", namespace, name), uid, 0);
}
