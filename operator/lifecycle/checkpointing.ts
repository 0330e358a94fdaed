import type { Checkpoint, Directive, ShardReport } from "../../crds/control.ts";
import type { Situation } from "./situation.ts";

type Ordered = NonNullable<Directive["checkpoint"]>;

/** The checkpoints that are whole and have not been pruned. Shard 0 has a part in every one. */
export function usableCheckpoints({ checkpoint }: Directive, first: ShardReport): Checkpoint[] {
  if (!checkpoint) return [];
  const { oldest, number, done } = checkpoint;
  return first.checkpoints.filter((one) => one.number >= oldest && (done || one.number !== number));
}

/** Older ones are pruned only now that the new one is whole. */
export function completed(checkpoint: Ordered, keep: number, first: ShardReport): Ordered {
  const oldest = first.checkpoints.at(-keep)?.number ?? 0;
  return { ...checkpoint, done: true, oldest: Math.max(oldest, checkpoint.oldest) };
}

/** The checkpoint to take now, if one is asked for or due. */
export function dueCheckpoint(situation: Situation, directive: Directive, first: ShardReport): Ordered | undefined {
  const { spec, previous, now } = situation;
  const { request, every } = spec.checkpoint;
  const last = directive.checkpoint;
  const requested = request !== undefined && request !== last?.request;
  const since = now.getTime() - Date.parse(last?.time ?? previous.startTime ?? "");
  if (!requested && !(every > 0 && directive.action === "Run" && since >= every)) return undefined;

  const number = (last?.number ?? 0) + 1;
  const wanted = requested ? request : `cp${String(number).padStart(5, "0")}`;
  return {
    name: first.checkpoints.some(({ name }) => name === wanted) ? `${wanted}-${number}` : wanted,
    number,
    time: now.toISOString(),
    shards: directive.shards,
    request: request ?? last?.request,
    done: false,
    oldest: last?.oldest ?? 0,
  };
}
