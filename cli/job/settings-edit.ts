import { setTimeout as sleep } from "node:timers/promises";
import { isReport, type ShardAnswer } from "../../crds/control.ts";
import { hasEnded, type JobStatus } from "../../crds/job-status.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { hasState } from "../folder/stored-plan.ts";
import { activeShards, type Job, type JobState } from "./job.ts";

/** How the lifecycle and the shards end the message about a plan that they refuse. */
const REFUSED = "keeps its last good seeds and settings";
const STEADY = ["Running", "Pausing", "Paused", "Checkpointing"];

/** `InUse`: every shard has it. Otherwise it is kept for when the job crawls. */
export type EditOutcome = "InUse" | "NotBegun" | "NotRunning" | "Ended";

export function requireEditable({ folder }: Job): void {
  if (folder !== undefined && !hasState(folder))
    throw new InputError(`${folder}: is a copy, in which no crawl can go on. Edit the job in the cluster`, "NoState");
}

function readyMessage({ conditions }: JobStatus): string {
  return conditions?.find(({ type }) => type === "Ready")?.message ?? "the operator has not seen it";
}

/** Unset for a shard that does not answer now. */
export function shardAnswers(job: Job, status: JobStatus): Promise<(ShardAnswer | undefined)[]> {
  return Promise.all(
    activeShards(status).map((shard) => job.shards.peek<ShardAnswer>(shard, "report").catch(() => undefined)),
  );
}

async function outcomeOf(job: Job, before: JobState, now: JobState): Promise<EditOutcome | undefined> {
  const { status } = now;
  const refuse = (why: string): Error => new InputError(`the edit is saved, but is not in use: ${why}`, "EditRefused");
  if (hasEnded(status.phase)) return "Ended";
  if (!now.hasController) return "NotRunning";
  if (!now.current) return undefined;
  const revision = status.control?.revision;
  if (revision === undefined) return "NotBegun";
  if (revision === before.status.control?.revision && readyMessage(status).includes(REFUSED))
    throw refuse(readyMessage(status));
  if (!STEADY.includes(status.phase ?? "")) return undefined;
  const answers = await shardAnswers(job, status);
  const reports = answers
    .filter(isReport)
    .filter(({ directive, epoch }) => epoch >= 0 && directive?.revision === revision);
  const fault = reports.find((report) => report.fault?.message.includes(REFUSED))?.fault;
  if (fault) throw refuse(fault.message);
  return reports.length === answers.length ? "InUse" : undefined;
}

/** Waits until the shards crawl with the settings as they are now. `before` is the job as it was before their edit. */
export async function awaitSettings(job: Job, before: JobState, limitMs: number): Promise<EditOutcome> {
  for (const deadline = Date.now() + limitMs; ; await sleep(100)) {
    const now = await job.read();
    const outcome = await outcomeOf(job, before, now);
    if (outcome) return outcome;
    if (Date.now() > deadline)
      throw new Error(
        `the edit is saved, but not every shard has it yet. ${job.name} is ${now.status.phase ?? "Pending"}: ${readyMessage(now.status)}`,
      );
    if (job.folder === undefined) await sleep(400);
  }
}
