import type { Logger } from "pino";
import type { Trouble } from "../../crds/control.ts";
import type { Condition, JobStatus } from "../../crds/job-status.ts";
import { API_VERSION, type Resource } from "../../crds/resource.ts";
import { messageOf } from "../../crds/values/input-error.ts";
import type { ApiClient } from "../../kube/api-client.ts";
import { pathOf } from "../../kube/paths.ts";

export interface JobEvent {
  type: "Normal" | "Warning";
  reason: string;
  message: string;
}

const ORDINARY = ["Starting", "Pausing", "Stopping", "Uploading", "Resizing", "Restoring", "Queued"];

const WARNINGS: [form: RegExp, reason: string][] = [
  [/^seed .* will be tried again$/, "SeedFailing"],
  [/^seed /, "SeedNotArchived"],
  [/^host \S+ blocks/, "HostBlocks"],
  [/^credentials\[/, "LoginFailed"],
  [/^spec\.storage\.size: /, "VolumeNotGrown"],
  [/^spec\.storage\.claims: /, "ClaimNotShareable"],
  [/: (skipped|left out) "|were skipped$/, "LineSkipped"],
];

function conditionOf(status: JobStatus, wanted: string): Condition | undefined {
  return status.conditions?.find(({ type }) => type === wanted);
}

function degradedEvents(before: JobStatus, after: JobStatus): JobEvent[] {
  const was = conditionOf(before, "Degraded");
  const is = conditionOf(after, "Degraded");
  if (is)
    return is.reason === was?.reason
      ? []
      : [{ type: "Warning", reason: "Degraded", message: `${is.reason}: ${is.message}` }];
  const recovered = was && after.phase === "Running";
  return recovered ? [{ type: "Normal", reason: "Recovered", message: `${was.reason} no longer holds` }] : [];
}

/** What is worth telling about a change of status: a new phase, a new trouble, a new warning. */
export function eventsBetween(before: JobStatus, after: JobStatus): JobEvent[] {
  const events: JobEvent[] = [];
  const ready = conditionOf(after, "Ready");
  if (!ready) return events;
  const troubled = ready.status === "False" && !ORDINARY.includes(ready.reason);
  if (
    after.phase &&
    after.phase !== before.phase &&
    ![before.phase, after.phase].includes("Checkpointing") &&
    !(troubled && after.phase === "Pending")
  ) {
    events.push({ type: "Normal", reason: after.phase, message: ready.message });
  }
  if (troubled && ready.reason !== conditionOf(before, "Ready")?.reason) {
    events.push({ type: "Warning", reason: ready.reason, message: ready.message });
  }
  events.push(...degradedEvents(before, after));
  const newest = after.checkpoints?.at(-1);
  if (newest && newest.number > (before.checkpoints?.at(-1)?.number ?? 0)) {
    events.push({ type: "Normal", reason: "Checkpointed", message: `Checkpoint ${newest.name} is whole` });
  }
  for (const message of after.warnings ?? []) {
    if (!before.warnings?.includes(message))
      events.push({
        type: "Warning",
        reason: WARNINGS.find(([form]) => form.test(message))?.[1] ?? "SettingFailed",
        message,
      });
  }
  return events;
}

/** Events are a courtesy: one that cannot be written holds nothing up. */
export async function recordEvent(
  { api, log }: { api: ApiClient; log: Logger },
  { kind, metadata }: Resource,
  event: JobEvent,
): Promise<void> {
  const { name, namespace, uid } = metadata;
  const now = new Date().toISOString();
  log.info({ job: `${namespace}/${name}`, reason: event.reason }, event.message);
  const body = {
    ...event,
    metadata: { generateName: `${name}-` },
    involvedObject: { apiVersion: API_VERSION, kind, name, namespace, uid },
    source: { component: "trawl-operator" },
    firstTimestamp: now,
    lastTimestamp: now,
    count: 1,
  };
  await api.call(pathOf("Event", namespace), { method: "POST", body }).catch((error: unknown) => {
    log.warn({ error: messageOf(error) }, "cannot record an event");
  });
}

interface EventContext {
  api: ApiClient;
  log: Logger;
  /** Keeps an Event from being told at every poll. */
  events: { admit(job: string, events: JobEvent[]): JobEvent[] };
}

export async function recordNewEvents(context: EventContext, job: Resource, events: JobEvent[]): Promise<void> {
  for (const event of context.events.admit(job.metadata.uid ?? "", events)) await recordEvent(context, job, event);
}

/** For a trouble that has no place in the status. */
export function warnByEvent(context: EventContext, job: Resource, { reason, message }: Trouble): Promise<void> {
  return recordNewEvents(context, job, [{ type: "Warning", reason, message }]);
}
