import type { Condition } from "../../crds/job-status.ts";

/** How a job stands: doing what its spec says, on its way there, or in need of an edit. */
export interface Readiness {
  kind: "ready" | "complete" | "reconciling" | "stalled";
  reason: string;
  message: string;
}

/**
 * Conditions as kstatus, and so Flux and Helm, read them. A running or paused job is Ready, or a sync would wait for
 * the whole crawl. Reconciling and Stalled are present only while they hold, and never together.
 */
export function conditionsFor(
  readiness: Readiness,
  previous: Condition[],
  generation: number,
  now: string,
): Condition[] {
  const { kind, reason, message } = readiness;
  const condition = (type: string, holds: boolean): Condition => {
    const status = holds ? "True" : "False";
    const unchanged = previous.find((old) => old.type === type && old.status === status);
    const lastTransitionTime = unchanged?.lastTransitionTime ?? now;
    return { type, status, reason, message, observedGeneration: generation, lastTransitionTime };
  };
  return [
    condition("Ready", kind === "ready" || kind === "complete"),
    ...(kind === "reconciling" ? [condition("Reconciling", true)] : []),
    ...(kind === "stalled" ? [condition("Stalled", true)] : []),
    ...(kind === "complete" ? [condition("Complete", true)] : []),
  ];
}
