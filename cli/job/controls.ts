import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { jobSpecSchema, restoreId } from "../../crds/crawl-job.ts";
import { hasEnded, type JobStatus } from "../../crds/job-status.ts";
import { patchId } from "../../crds/patch.ts";
import { InputError, parseInput } from "../../crds/values/input-error.ts";
import type { Controls } from "../folder/overrides.ts";
import type { Job, JobState } from "./job.ts";

export const ACTIONS = ["pause", "resume", "stop", "checkpoint", "restore"] as const;
export type Action = (typeof ACTIONS)[number];

/** An edit of the spec, and how to tell that it has been carried out. */
export interface Request {
  controls: Controls;
  /** What has happened, once it has. */
  outcome: (status: JobStatus) => string | undefined;
}

function checkpoint(
  { status }: JobState,
  name = `at-${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}`,
): Request {
  parseInput(jobSpecSchema, { checkpoint: { request: name } }, () => "the checkpoint's name");
  if (status.control?.checkpoint?.request === name)
    throw new InputError(`the last checkpoint that was asked for is named ${name} too; choose another name`);
  return {
    controls: { checkpointRequest: name },
    outcome: ({ control: { checkpoint: latest } = {} }) =>
      latest?.request === name && latest.done ? `has the checkpoint ${latest.name}` : undefined,
  };
}

function restore({ name: job, spec, status }: JobState, name = status.checkpoints?.at(-1)?.name): Request {
  const names = status.checkpoints?.map((one) => one.name) ?? [];
  if (!name || !names.includes(name))
    throw new InputError(
      `${job} has no checkpoint${name ? ` named ${name} (it has: ${names.join(", ") || "none"})` : ""}`,
    );
  const wanted = { checkpoint: name, request: randomBytes(4).toString("hex") };
  return {
    controls: { restore: wanted, state: spec.state === "Stopped" ? "Running" : undefined },
    outcome: ({ control, phase }) =>
      control?.restore?.id === restoreId(wanted) && phase !== "Pending"
        ? `is back at the checkpoint ${name}`
        : undefined,
  };
}

/** Whether spec.patch has yet to be carried out, in whole or in part. */
export function hasOpenPatch({ spec, status }: JobState): boolean {
  const granted = status.control?.patch;
  return spec.patch !== undefined && !(granted?.done && granted.id === patchId(spec.patch));
}

function requestFor(action: Action, state: JobState, name?: string): Request {
  switch (action) {
    case "pause":
      // One that has not started has no pods to pause.
      return {
        controls: { state: "Paused" },
        outcome: ({ phase, readyPods }) => (phase === "Paused" || !readyPods ? "is paused" : undefined),
      };
    case "resume":
      return {
        controls: { state: "Running" },
        outcome: ({ phase }) => (phase?.startsWith("Paus") ? undefined : "goes on"),
      };
    case "stop":
      return {
        // A patch would go on, or start the job again.
        controls: { state: "Stopped", patch: hasOpenPatch(state) ? null : undefined },
        outcome: ({ phase }) => (hasEnded(phase) ? "has stopped" : undefined),
      };
    case "checkpoint":
      return checkpoint(state, name);
    case "restore":
      return restore(state, name);
  }
}

export async function requestAction(job: Job, action: Action, name?: string): Promise<Request> {
  const state = await job.read();
  const { phase } = state.status;
  if (action !== "restore" && (hasEnded(phase) || (state.spec.state === "Stopped" && action !== "stop")))
    throw new InputError(`${job.name} is ${phase}, and only a restore starts it again`);
  const request = requestFor(action, state, name);
  await job.edit(request.controls);
  return request;
}

/** Gives what has happened, in words. */
export async function awaitOutcome(job: Job, { outcome }: Request, limitMs: number): Promise<string> {
  for (const deadline = Date.now() + limitMs; ; await sleep(250)) {
    const { status, current, hasController } = await job.read();
    const result = current && (hasController || hasEnded(status.phase)) ? outcome(status) : undefined;
    if (result) return `${job.name} ${result}`;
    if (!hasController) return `No crawl is running in ${job.folder}. The next \`trawl run\` there carries it out`;
    const why = status.conditions?.find(({ type }) => type === "Ready")?.message ?? "the operator has not seen it";
    if (current && hasEnded(status.phase)) throw new Error(`${job.name} has ended meanwhile: ${why}`);
    if (Date.now() > deadline)
      throw new Error(`it is asked for, but ${job.name} is still ${status.phase ?? "Pending"}: ${why}`);
  }
}
