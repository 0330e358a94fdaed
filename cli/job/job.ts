import type { WrittenJobSpec } from "../../crds/crawl-job.ts";
import { hasEnded, type JobStatus } from "../../crds/job-status.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import type { Controls } from "../folder/overrides.ts";
import type { Shards } from "./shards.ts";

export interface JobState {
  name: string;
  spec: WrittenJobSpec;
  status: JobStatus;
  /** The status has taken the last edit into account. */
  current: boolean;
  /** Something drives the job: the operator, or a `trawl run`. */
  hasController: boolean;
  /** It is a copy that `trawl cp` has not completed. */
  incomplete?: boolean;
  /** It is only the folders of shards, as a bucket has them, so its spec and status are not known. */
  bare?: boolean;
}

export interface Note {
  time: string;
  text: string;
}

/** The settings that a job's own are laid over. */
export interface Inherited {
  settings: WrittenSettings;
  /** They are the profile's as it is now, which may not be as the job took it. */
  asOfNow: boolean;
}

/** A job in a cluster or in a folder, as the commands and the console work with it. */
export interface Job {
  readonly name: string;
  /** Tells this job from every other. */
  readonly source: string;
  /** Where its files are, if they are on this machine. */
  readonly folder?: string;
  readonly shards: Shards;
  read(): Promise<JobState>;
  edit(controls: Controls): Promise<void>;
  inherited(): Promise<Inherited>;
  /** Replaces the job's own settings. `change` may be called again, so that no edit made meanwhile is lost. */
  editSettings(change: (own: WrittenSettings) => WrittenSettings): Promise<void>;
  /** Oldest first. */
  notes(): Promise<Note[]>;
  addNote(note: Note): Promise<void>;
  /** What `trawl gaps --replay` has found, as lines. */
  replayLacks(): Promise<string[]>;
  /** Replaces those lines. Gives the number of the first ones that there is room for. */
  keepReplayLacks(lines: string[]): Promise<number>;
  /** The job's troubles, oldest first. */
  alerts(): Promise<Note[]>;
  close(): void;
}

/** The shards that hold a part of the frontier and the totals. */
export function activeShards({ control }: JobStatus): number[] {
  return Array.from({ length: Math.max(control?.shards ?? 0, control?.resizeTo ?? 0) }, (_, shard) => shard);
}

/** The shard has no pod unless a reader asks for one. */
export function needsWaking(status: JobStatus, shard: number): boolean {
  return hasEnded(status.phase) || !activeShards(status).includes(shard);
}

/** The active shards and the retired ones, which still hold files. */
export function allShards({ control }: JobStatus): number[] {
  return control?.volumes.map((_, shard) => shard) ?? [];
}
