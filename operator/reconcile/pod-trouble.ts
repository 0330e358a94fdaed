import type { Trouble } from "../../crds/control.ts";
import type { Resource } from "../../crds/resource.ts";
import { printable } from "../../crds/values/input-error.ts";
import type { Claim } from "./claims.ts";

const STARTUP_MS = 30_000;

interface ContainerState {
  running?: object;
  waiting?: { reason?: string; message?: string };
  terminated?: { reason?: string; message?: string; exitCode: number; finishedAt?: string };
}

interface ContainerStatus {
  name: string;
  started?: boolean;
  state?: ContainerState;
  lastState?: ContainerState;
}

export interface Pod extends Resource {
  spec: {
    nodeName?: string;
    readinessGates?: object[];
    containers: { name: string; resources?: { limits?: { memory?: string } } }[];
  };
  status?: {
    podIP?: string;
    podIPs?: { ip: string }[];
    conditions?: { type: string; status: string; reason?: string; message?: string; lastTransitionTime?: string }[];
    containerStatuses?: ContainerStatus[];
    initContainerStatuses?: ContainerStatus[];
  };
}

/** An injected sidecar may come first. */
function isOurs({ name }: { name: string }): boolean {
  return ["crawler", "nats", "browser"].includes(name);
}

/** Why a pod is not up, from what Kubernetes says of it. Nothing if it is. */
export function podTrouble(pod: Pod, claim?: Claim): Trouble | undefined {
  const trouble = (reason: string, text: string): Trouble => ({
    reason,
    message: `Pod ${pod.metadata.name} ${printable(text, 600)}`,
  });
  if (pod.metadata.deletionTimestamp) return trouble("Starting", "is being replaced");

  const scheduled = pod.status?.conditions?.find(({ type }) => type === "PodScheduled");
  // While a provisioner works, or hangs, the scheduler says nothing at all.
  const silentFor = scheduled ? 0 : Date.now() - Date.parse(pod.metadata.creationTimestamp ?? "");
  if (
    claim?.status?.phase === "Pending" &&
    (/persistent ?volume/i.test(scheduled?.message ?? "") || silentFor > STARTUP_MS)
  ) {
    return trouble(
      "ClaimUnbound",
      `waits for a volume for its claim ${claim.metadata.name}. ${scheduled?.message ?? ""}`.trim(),
    );
  }
  if (scheduled?.status === "False") return trouble("Unschedulable", `cannot be scheduled: ${scheduled.message}`);

  const container = pod.status?.containerStatuses?.find(isOurs);
  if (container?.started && container.state?.running && pod.status?.podIP) return undefined;
  const { waiting, terminated = container?.lastState?.terminated } = container?.state ?? {};
  if (waiting?.reason?.includes("Image")) return trouble("ImageNotPulled", `has no image: ${waiting.message}`);
  if (terminated?.reason === "OOMKilled")
    return trouble(
      "OutOfMemory",
      `was killed for passing its memory limit of ${pod.spec.containers.find(isOurs)?.resources?.limits?.memory}`,
    );
  if (terminated)
    return trouble(
      "Crashed",
      `exited with ${terminated.exitCode}: ${/^\w*Error.*/m.exec(terminated.message ?? "")?.[0] ?? "see its log"}`,
    );
  if (waiting?.reason?.endsWith("Error")) return trouble("CannotStart", `cannot start: ${waiting.message}`);
  const stuck = waiting && Date.now() - Date.parse(pod.metadata.creationTimestamp ?? "") > 4 * STARTUP_MS;
  if (stuck) return trouble("SlowToStart", "is still being set up. Its events say if a volume or a Secret is missing");
  return trouble("Starting", "is starting");
}
