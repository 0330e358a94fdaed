// The decisions of a shard's control loop. They are pure: control-loop.ts observes, asks here, and acts.
import { type Checkpoint, type Directive, participants } from "../../crds/control.ts";

/** How long fetches get to finish when a user pauses or stops the crawl. Those cut off are repeated later. */
const GRACE_MS = 10_000;
/** The same for a shutdown and a resize, which others are waiting for. */
export const SHORT_GRACE_MS = 2000;

/** All that a shard's next action depends on, besides its directive. */
export interface ShardSituation {
  index: number;
  /** The generation that its stored state is of. */
  generation: number;
  /** It has been asked to close. */
  closing: boolean;
  /** The action of its newest order, which may have come during this round. */
  newestAction: Directive["action"];
  /** `unchecked` at the start of each round. An `unusable` plan is good for anything but crawling. */
  plan: "unchecked" | "usable" | "unusable";
  /** `unchecked` at the start of each round. `counting` until the files in its folder have been counted once. */
  disk: "unchecked" | "counting" | "free" | "full";
  /** It has stored the directive and taken on its layout. */
  adopted: boolean;
  /** The plan's journals, indexes and seeds are in, or closing has cut their import short in this round. */
  seedingOver: boolean;
  /** The directive has a patch whose URIs it has yet to queue, and closing has not cut that short in this round. */
  patchDue: boolean;
  /** The number of the latest checkpoint that it has passed, and of the oldest that it holds: Infinity if none. */
  lastCheckpoint: number;
  oldestCheckpoint: number;
  /** It has been told where NATS is. */
  hasNats: boolean;
  /** The generation that its handoff client works in, if it has one. */
  handoffGeneration?: number;
  /** New visits may begin. */
  running: boolean;
  visits: number;
  idleConnections: number;
  /** The time that fetches had to finish is up. */
  graceOver: boolean;
}

/** After one of these the loop asks again. */
export type Adjustment =
  | { kind: "checkPlan" }
  | { kind: "disconnect" }
  | { kind: "adoptDirective" }
  | { kind: "seed" }
  | { kind: "queuePatch" }
  | { kind: "takeCheckpoint"; checkpoint: Checkpoint; hasPart: boolean }
  | { kind: "pruneCheckpoints"; oldest: number }
  | { kind: "connect" }
  | { kind: "checkDisk" }
  | { kind: "stopVisits" }
  | { kind: "abandonVisits" };

/** One of these ends the round, with a commit and a new report. */
export type Work =
  | { kind: "crawl" }
  | { kind: "movePartitions" }
  /** Closes the archive files: at the end of the crawl, or because the shard closes. */
  | { kind: "closeArchives" }
  | { kind: "wait" };

/** `restore` replaces the state, after which the shard is opened anew. */
export type Action = Adjustment | Work | { kind: "restore" };

export function nextAction(directive: Directive, shard: ShardSituation): Action {
  if (directive.action === "Restore" && shard.generation !== directive.generation) return { kind: "restore" };
  return catchUp(directive, shard) ?? activity(directive, shard);
}

/** Takes on what a directive says besides its action: the plan, the layout and the checkpoints. */
function catchUp(directive: Directive, shard: ShardSituation): Adjustment | undefined {
  const { action, generation, checkpoint } = directive;
  const shards = participants(directive);
  const handsOff = shards > 1 && shard.index < shards && action !== "Stop" && action !== "Restore";
  const connected = shard.handoffGeneration !== undefined;

  if (shard.plan === "unchecked") return { kind: "checkPlan" };
  if (connected && (!handsOff || shard.handoffGeneration !== generation)) return { kind: "disconnect" };
  if (!shard.adopted) return { kind: "adoptDirective" };
  // Seeds wait until the partitions are where they belong.
  const maySeed = action !== "Move" && action !== "Restore" && shard.plan === "usable";
  if (maySeed && !shard.seedingOver) return { kind: "seed" };
  if (maySeed && shard.patchDue && action !== "Stop") return { kind: "queuePatch" };
  if (checkpoint && checkpoint.number > shard.lastCheckpoint)
    return { kind: "takeCheckpoint", checkpoint, hasPart: !checkpoint.done && shard.index < checkpoint.shards };
  if (checkpoint && shard.oldestCheckpoint < checkpoint.oldest)
    return { kind: "pruneCheckpoints", oldest: checkpoint.oldest };
  if (handsOff && shard.hasNats && !connected) return { kind: "connect" };
  return undefined;
}

function activity({ action }: Directive, shard: ShardSituation): Adjustment | Work {
  if (shard.disk === "unchecked") return { kind: "checkDisk" };
  const toRun = action === "Run" && shard.newestAction === "Run" && !shard.closing;
  if (toRun && shard.plan === "usable" && shard.disk === "free") return { kind: "crawl" };

  if (shard.running) return { kind: "stopVisits" };
  const connections = shard.visits + shard.idleConnections;
  if (connections > 0 && (shard.graceOver || shard.disk === "full")) return { kind: "abandonVisits" };
  if (shard.visits === 0 && (shard.closing || action === "Stop")) return { kind: "closeArchives" };
  return action === "Move" ? { kind: "movePartitions" } : { kind: "wait" };
}

/** How long the fetches under way get once a directive has come. */
export function graceMs({ action, ending }: Directive, closing: boolean): number {
  if (closing || action === "Drain") return SHORT_GRACE_MS;
  // At a limit, fetches that have begun are completed however long they take, as in Heritrix.
  return action === "Run" || ending?.endsWith("Limit") ? Infinity : GRACE_MS;
}

/** Where a shard stands after a round's commit. */
export interface RoundResult {
  /** No visit was under way before the commit, so it holds them all. */
  quiet: boolean;
  seeded: boolean;
  /** All partitions that a move takes away are in the outbox. */
  moved: boolean;
  /** The plan that was ordered is not the one in use. */
  planFault: boolean;
  /** The plan that was ordered names a bucket. */
  wantsUpload: boolean;
  /** All is committed, and is in the bucket if the plan in use has one. */
  outputDone: boolean;
}

/** Whether a directive is carried out, so that the lifecycle may go on to the next. */
export function isSettled({ action }: Directive, round: RoundResult): boolean {
  // A plan that cannot be used may hold seeds or a bucket, so the shard must not pass for one with nothing to do.
  switch (action) {
    case "Run":
      return round.seeded && !round.planFault;
    case "Stop":
      return round.quiet && round.outputDone && !(round.planFault && round.wantsUpload);
    case "Move":
      return round.quiet && round.moved;
    case "Pause":
    case "Drain":
    case "Restore":
      return round.quiet;
  }
}
