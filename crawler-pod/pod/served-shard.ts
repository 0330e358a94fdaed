import { existsSync } from "node:fs";
import { join } from "node:path";
import { isReport, type ShardAnswer } from "../../crds/control.ts";
import { InputError } from "../../crds/values/input-error.ts";
import type { Shard } from "../shard/shard.ts";
import type { FileState } from "../storage/appended-files.ts";
import { keys } from "../storage/keys.ts";
import { STATE_FOLDER } from "../storage/layout.ts";
import { Store } from "../storage/store.ts";
import type { UploadedFiles } from "../upload/uploaded-files.ts";

/** A shard's folder as the routes see it: in a pod, in a local run, or lying still on a disk. */
export interface ServedShard {
  root: string;
  /** Nothing is writing to the folder. */
  closed: boolean;
  /** Unset also while it opens. */
  shard: Shard | undefined;
  /** Why it could not carry out a stop that did not wait for it. */
  unfinishedStop?: string;
  /** Only a pod reads the bucket for others, and only while its job is there. */
  uploaded?: () => Promise<UploadedFiles>;
  report(): ShardAnswer;
}

export const UNAVAILABLE = "Unavailable";
export const NO_STATE = "NoState";

function hasState(root: string): boolean {
  return existsSync(join(root, STATE_FOLDER, "CURRENT"));
}

function unavailable(served: ServedShard): InputError {
  const answer = served.report();
  return new InputError(isReport(answer) ? "the shard is starting" : answer.message, UNAVAILABLE);
}

export function liveShard(served: ServedShard): Shard {
  if (served.shard) return served.shard;
  throw served.closed
    ? new InputError("the job must be running or paused for that", "NotEditable")
    : unavailable(served);
}

export async function withStore<T>(served: ServedShard, use: (store: Store) => T | Promise<T>): Promise<T> {
  if (!served.closed) return use(liveShard(served).state.folder.store);
  if (!hasState(served.root))
    throw new InputError(`${served.root}: holds the crawl's files but not its state`, NO_STATE);
  const store = new Store(join(served.root, STATE_FOLDER), true);
  try {
    return await use(store);
  } finally {
    store.close();
  }
}

/** Tells how far each growing file is committed. A copy has no state, and only what was committed. */
export async function committedLengths(served: ServedShard): Promise<() => Record<string, number> | undefined> {
  if (!served.closed) {
    const shard = liveShard(served);
    return () => shard.committedLengths();
  }
  const state = hasState(served.root)
    ? await withStore(served, (store) => store.get<FileState>(keys.files))
    : undefined;
  const exists = (path: string | undefined): boolean => path !== undefined && existsSync(join(served.root, path));
  // After a rotation, what has the log's name is its successor, which no commit knows yet.
  const growing = Object.entries(state?.lengths ?? {}).filter(
    ([path]) => exists(path) && !exists(state?.renames[path]),
  );
  return () => state && Object.fromEntries(growing);
}
