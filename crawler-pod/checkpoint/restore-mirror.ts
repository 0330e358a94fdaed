import { olderPath } from "../archive/mirror-names.ts";
import { keys } from "../storage/keys.ts";
import { MIRROR_FOLDER } from "../storage/layout.ts";
import { type Holder, holderKey, isFileHolder, keepAsKey, versionOf } from "../storage/mirror-keys.ts";
import { keyOfPath } from "../storage/path-keys.ts";
import { noteRename } from "../storage/replacing-renames.ts";
import type { Store } from "../storage/store.ts";
import type { Pending } from "../upload/upload-queue.ts";

/** A file of the mirror that has been replaced since the checkpoint. */
interface Replaced {
  path: string;
  /** Where the checkpoint's version is now. */
  older: string;
  era: number | undefined;
  /** Set if the bucket still has an earlier version at `path`. */
  keepAs: string | undefined;
}

export interface MirrorRestore {
  /** Files that were written since the checkpoint, and are not to be set aside. */
  spared: Set<string>;
  replaced: Replaced[];
}

/** `next` must still be the checkpoint's state as it was taken. */
export function planMirrorRestore(next: Store, present: Store, filesSince: string[]): MirrorRestore {
  const plan: MirrorRestore = { spared: new Set(), replaced: [] };
  for (const path of filesSince.filter((file) => file.startsWith(`${MIRROR_FOLDER}/`))) {
    const [then, now] = [next, present].map((store) => store.get<Holder>(holderKey(path)));
    if (!isFileHolder(then) || !isFileHolder(now)) continue;
    const older = olderPath(path, versionOf(then));
    const isSame = versionOf(then) === versionOf(now);
    plan.spared.add(isSame ? path : older);
    if (isSame) continue;
    const era = next.get<number>(keys.closedFile + keyOfPath(path));
    plan.replaced.push({ path, older, era, keepAs: present.get(keepAsKey(path)) });
  }
  return plan;
}

/** Has each replaced file's version of the checkpoint moved back to its name, on the volume and in the bucket. */
export function moveVersionsBack(next: Store, { replaced }: MirrorRestore): void {
  for (const [number, { path, older, era, keepAs }] of replaced.entries()) {
    noteRename(next, number, [older, path]);
    for (const prefix of [keys.closedFile, keys.upload]) next.remove(prefix + keyOfPath(older));
    if (keepAs === undefined) next.remove(keepAsKey(path));
    else next.put(keepAsKey(path), keepAs);
    next.put(keys.closedFile + keyOfPath(path), era);
    next.put(keys.upload + keyOfPath(path), { from: older } satisfies Pending);
  }
}

/** Another job's files are in that job's mirror, and take no names in this one. */
export function forgetMirror(next: Store): void {
  for (const [hash] of next.scan(keys.mirrored)) next.remove(keys.mirrored + hash);
}
