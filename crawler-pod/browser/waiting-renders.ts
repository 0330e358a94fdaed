// A render that has been put back holds no tab. It asks from time to time whether its requests have ended.
import { giveUpAfterMs } from "../frontier/retry.ts";
import { isGood } from "../renders/answers.ts";
import type { Asked, RenderTask } from "../renders/render-queue.ts";
import { OwnerAway } from "./owners.ts";
import type { RenderServices } from "./render-services.ts";
import { documentOf } from "./round-requests.ts";
import { settingsOf } from "./round.ts";
import type { Standing } from "./wanted-requests.ts";

const ASK_EVERY_MS = { least: 300, most: 15_000 };
/** A request that its owner has not heard of by then has been dropped there, and the next round queues it again. */
const UNKNOWN_MS = 20_000;
/** How long other shards get to queue their parts of a patch. */
const PATCH_MS = 60_000;
/** Besides retry.giveUpAfter, by which a host that is down has been given up. */
const SPARE_MS = 3_600_000;

/** Where the requests stand, up to the first that is still in its turn. Unset if an owner cannot be asked. */
export async function lookAtWaits(
  { uri, waitsFor = [], waitedMs = 0 }: RenderTask,
  { owners }: RenderServices,
): Promise<Standing[] | undefined> {
  const standings: Standing[] = [];
  const patch = waitedMs < PATCH_MS ? uri.patch?.id : undefined;
  try {
    for (const asked of waitsFor) {
      const standing = await owners.standing({ ...asked, patch }, 0);
      standings.push(standing);
      if (standing.kind === "queued") break;
    }
  } catch (error) {
    if (error instanceof OwnerAway) return undefined;
    throw error;
  }
  return standings;
}

/** Says whether the task is ready for its next round. Otherwise it waits on, or has ended. */
export function settleWaits(task: RenderTask, standings: Standing[] | undefined, services: RenderServices): boolean {
  const { renders } = services;
  const { waitsFor = [], waitedMs = 0, completed } = task;
  const isOver = ({ id }: Asked, standing: Standing | undefined): boolean => {
    if (standing?.kind === "unknown") return waitedMs > UNKNOWN_MS;
    // A page is first rendered without what is in trouble.
    return standing?.kind === "ended" || (standing?.kind === "troubled" && !completed && id !== documentOf(task));
  };
  const open: Asked[] = [];
  for (const [index, asked] of waitsFor.entries()) {
    const standing = standings?.[index];
    if (!isOver(asked, standing)) open.push(asked);
    else if (standing?.kind !== "ended" || isGood(standing.answer)) task.gained = true;
    else if (completed && standing.answer.status !== 404) task.lacks = [...(task.lacks ?? []), asked];
  }
  task.waitsFor = open;
  if (open.length > 0 && waitedMs > giveUpAfterMs(settingsOf(task, services).settings.retry) + SPARE_MS)
    task.overdue = true;

  // What has come late is not kept waiting by what is still in trouble.
  const isOnlyTroubled =
    standings?.length === waitsFor.length && standings.every(({ kind }) => kind === "ended" || kind === "troubled");
  if (open.length > 0 && !task.overdue && !(task.gained && isOnlyTroubled)) {
    const delay = Math.round(Math.min(Math.max(waitedMs / 8, ASK_EVERY_MS.least), ASK_EVERY_MS.most));
    task.waitedMs = waitedMs + delay;
    renders.queue.schedule(task, Date.now() + delay);
    return false;
  }
  if (completed && !task.gained && open.length === 0) {
    renders.queue.end(task);
    return false;
  }
  task.waitsFor = [];
  task.waitedMs = 0;
  renders.queue.save(task);
  return true;
}
