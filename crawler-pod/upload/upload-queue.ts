import type { Committer } from "../storage/committer.ts";
import { asidePath } from "../storage/finish-restore.ts";
import { keys } from "../storage/keys.ts";
import { SET_ASIDE_FOLDER, splitRoot } from "../storage/layout.ts";
import { keepAsKey } from "../storage/mirror-keys.ts";
import { keyOfPath, pathOfKey } from "../storage/path-keys.ts";
import type { Store } from "../storage/store.ts";

export interface Pending {
  /** Where a restore has moved the file from. A copy under that path must be moved too. */
  from?: string;
  /** How often another file has taken the path while it waited, as a new version does in a mirror. */
  replaced?: number;
}

interface Uploaded {
  files: number;
  bytes: number;
}

const SET_ASIDE = new RegExp(`^${SET_ASIDE_FOLDER}/(\\d+)/`);

/** That of the restore which has set a file aside. Any other file is later than all restores. */
function generationOf(path: string): number {
  return Number(SET_ASIDE.exec(splitRoot(path)[1])?.[1] ?? Infinity);
}

function keyOf(path: string): string {
  return keys.upload + keyOfPath(path);
}

/** Gives a restored state the uploads that the volume's files still need. */
export function carryUploads(next: Store, present: Store, setAside: string[], to: string): void {
  for (const [key] of next.scan(keys.upload)) next.remove(keys.upload + key);
  for (const [key, pending] of present.scan(keys.upload)) next.put(keys.upload + key, pending);
  for (const path of setAside) {
    next.remove(keyOf(path));
    next.put(keyOf(asidePath(path, to)), { from: path } satisfies Pending);
  }
}

/** The closed files that are not in a bucket. It is kept also with no bucket, so that one can be named later. */
export class UploadQueue {
  pending = 0;
  private readonly store: Store;
  /** The generations of the restores that had objects left to set aside when the queue was opened. */
  private readonly restores = new Set<number>();

  constructor(store: Store, committer: Committer, closing: () => string[]) {
    this.store = store;
    for (const [key] of store.scan(keys.upload)) {
      this.pending++;
      this.restores.add(generationOf(pathOfKey(key)));
    }
    this.restores.delete(Infinity);
    committer.onSeal(() => void closing().forEach((path) => this.add(path)));
  }

  get uploaded(): Uploaded {
    return this.store.get(keys.uploaded) ?? { files: 0, bytes: 0 };
  }

  add(path: string): void {
    const waiting = this.store.get<Pending>(keyOf(path));
    const pending: Pending = waiting ? { replaced: (waiting.replaced ?? 0) + 1 } : {};
    this.store.put(keyOf(path), pending);
    if (!waiting) this.pending++;
  }

  /** False once another file has the path, or is about to get it. It then stays queued for that one. */
  isCurrent(path: string, { replaced }: Pending): boolean {
    return this.store.get<Pending>(keyOf(path))?.replaced === replaced;
  }

  /** An earlier restore has yet to move an object from a path that this upload uses, and would take the wrong one. */
  isHeldBack(path: string, { from }: Pending): boolean {
    const { store } = this;
    const used = from === undefined ? [path] : [path, from];
    const moves = [...this.restores]
      .filter((generation) => generation < generationOf(path))
      .flatMap((generation) => used.map((one) => keyOf(asidePath(one, `${SET_ASIDE_FOLDER}/${generation}`))));
    // A move whose end is not committed is made again after a kill.
    return moves.some((key) => !store.isCommitted(key) || store.get(key) !== undefined);
  }

  /** Where the object at a mirror's path belongs, if it is an older version that only the bucket has. */
  keepAs(path: string): string | undefined {
    return this.store.get(keepAsKey(path));
  }

  noteKept(path: string, keptAs: string): void {
    if (this.keepAs(path) === keptAs) this.store.remove(keepAsKey(path));
  }

  /** Between commits, when each of these is on disk under its name. Those after a path come first, and then the rest. */
  *waiting(after: string): Generator<[path: string, pending: Pending]> {
    const { store } = this;
    const last = keyOfPath(after);
    for (const [key, pending] of store.scan<Pending>(keys.upload, last))
      if (key !== last && store.isCommitted(keys.upload + key)) yield [pathOfKey(key), pending];
    for (const [key, pending] of store.scan<Pending>(keys.upload)) {
      if (key > last) return;
      if (store.isCommitted(keys.upload + key)) yield [pathOfKey(key), pending];
    }
  }

  /** `bytes` is unset for a file that was in the bucket before. */
  confirm(path: string, bytes: number | undefined): void {
    const { uploaded } = this;
    this.store.remove(keyOf(path));
    this.pending--;
    if (bytes !== undefined)
      this.store.put(keys.uploaded, { files: uploaded.files + 1, bytes: uploaded.bytes + bytes });
  }
}
