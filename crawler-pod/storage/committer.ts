import { CAPACITY } from "../limits/capacity.ts";
import type { AppendedFiles } from "./appended-files.ts";
import { keys } from "./keys.ts";
import type { Store } from "./store.ts";

const MAX_BACKLOG_CHANGES = 100_000;
const DUE_BYTES = 4 << 20;

/** Called as a group is sealed, to add to it. What it returns is called once the group is durable. */
export type SealHook = () => (() => void) | undefined;

/**
 * Makes work durable in groups. A URI's archive record, log line, links and counters are all staged in one turn of
 * the event loop, and a group is sealed in one turn, so a group holds all of a URI or nothing.
 */
export class Committer {
  private readonly store: Store;
  private readonly files: AppendedFiles;
  private readonly hooks: SealHook[] = [];
  private readonly waiting: (() => void)[] = [];
  private last: Promise<void> = Promise.resolve();
  private next: Promise<void> | undefined;
  committedLengths: Record<string, number> = {};

  constructor(store: Store, files: AppendedFiles) {
    this.store = store;
    this.files = files;
  }

  get dirty(): boolean {
    return this.store.changes > 0 || this.files.backlog > 0 || this.waiting.length > 0;
  }

  /** The disk is not keeping up, so no new work should start. */
  get behind(): boolean {
    return this.store.changes > MAX_BACKLOG_CHANGES || this.files.backlog > CAPACITY.backlogBytes;
  }

  /** So much waits in memory that the next commit should not wait for its usual time. */
  get due(): boolean {
    return this.behind || this.files.backlog > DUE_BYTES;
  }

  onSeal(hook: SealHook): void {
    this.hooks.push(hook);
  }

  /** Resolves when all that is staged now is durable. After one failure every commit fails: reopen to recover. */
  commit(): Promise<void> {
    this.next ??= this.afterLastCommit(() => {
      this.next = undefined;
      return this.commitGroup();
    });
    return this.next;
  }

  /** Calls back once all that is staged now is durable, without hurrying the commit. */
  whenDurable(callback: () => void): void {
    this.waiting.push(callback);
  }

  /** A commit with a first step in the turn of its seal, and a last one before any later group reaches the disk. */
  commitBetween(stage: () => void, afterwards: () => Promise<void>): Promise<void> {
    return this.afterLastCommit(async () => {
      stage();
      await this.commitGroup();
      await afterwards();
    });
  }

  /** Resolves when no commit is under way, whatever its outcome. */
  async idle(): Promise<void> {
    await Promise.allSettled([this.last]);
  }

  private afterLastCommit(commit: () => Promise<void>): Promise<void> {
    this.last = this.last.then(commit);
    return this.last;
  }

  private async commitGroup(): Promise<void> {
    const whenDurable = [...this.hooks.map((hook) => hook()), ...this.waiting.splice(0)];
    const files = this.files.seal();
    this.store.put(keys.files, files.state);
    const writeStore = this.store.seal();
    // The order is the guarantee: the frontier never calls a URI finished before its bytes are on disk.
    await files.write();
    await writeStore();
    const { lengths, renames } = files.state;
    // A listing that misses one of these knows that it has met the renames halfway.
    this.committedLengths = lengths;
    await files.rename();
    this.committedLengths = Object.fromEntries(Object.entries(lengths).filter(([path]) => !(path in renames)));
    for (const call of whenDurable) call?.();
  }
}
