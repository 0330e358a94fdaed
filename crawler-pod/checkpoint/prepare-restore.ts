import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { type Directive, NO_PROGRESS } from "../../crds/control.ts";
import { emptyMail, type MailState } from "../handoff/mailbox.ts";
import { emptyTotals, type Totals } from "../stats/shard-stats.ts";
import { NO_FILES, syncFolders } from "../storage/appended-files.ts";
import { commitToRestore } from "../storage/finish-restore.ts";
import { FORMAT_VERSION, keys } from "../storage/keys.ts";
import { CHECKPOINT_FOLDER, RESTORE_FOLDER, SET_ASIDE_FOLDER, STATE_FOLDER, statePath } from "../storage/layout.ts";
import { pathOfKey } from "../storage/path-keys.ts";
import type { ShardFolder } from "../storage/shard-folder.ts";
import { Store } from "../storage/store.ts";
import { carryUploads } from "../upload/upload-queue.ts";
import type { Checkpoints, CheckpointState } from "./checkpoints.ts";
import { copyState } from "./copy-state.ts";
import { forgetMirror, moveVersionsBack, planMirrorRestore } from "./restore-mirror.ts";
import { type Restoring, takeHistory } from "./take-history.ts";

function asideFolder({ generation }: Directive): string {
  return `${SET_ASIDE_FOLDER}/${generation}`;
}

/** Makes a copied state this shard's own. What describes the volume and its files comes from the present state. */
function adopt(next: Store, present: Store, directive: Directive, setAside: Set<string>): void {
  const format = next.get<{ format: number }>(keys.identity)?.format ?? FORMAT_VERSION;
  if (format > FORMAT_VERSION) throw new Error(`the state was written by a newer Trawl (format ${format})`);
  for (const key of [keys.identity, keys.archive, keys.uploaded]) next.put(key, present.get(key));
  for (const [path] of next.scan(keys.closedFile)) next.remove(keys.closedFile + path);
  for (const [path, era] of present.scan(keys.closedFile))
    if (!setAside.has(pathOfKey(path))) next.put(keys.closedFile + path, era);
  carryUploads(next, present, [...setAside], asideFolder(directive));
  next.put(keys.files, NO_FILES);
  next.put(keys.directive, directive);
  next.put(keys.checkpoint, { number: directive.checkpoint?.number ?? 0 } satisfies CheckpointState);
  // The outbox and its numbers are kept: they hold what was on its way at the time.
  next.put(keys.mailbox, { ...(next.get<MailState>(keys.mailbox) ?? emptyMail(0)), generation: directive.generation });
  if (!directive.restore?.job) return;
  // Another job's downloads are in that job's archives, and do not count towards this one's totals or limits.
  const { queued, scheduled } = next.get<Totals>(keys.stats)?.counters ?? NO_PROGRESS;
  const counters = { ...NO_PROGRESS, discovered: queued, queued, scheduled };
  next.put(keys.stats, { ...emptyTotals(), counters } satisfies Totals);
  next.remove(keys.revision);
}

/** Builds the restored state beside the present one. It takes effect when the folder is next opened. */
export async function prepareRestore(
  folder: ShardFolder,
  checkpoints: Checkpoints,
  restoring: Restoring,
): Promise<void> {
  const { directive, index, source, signal } = restoring;
  const { checkpoint, historyOnly, keepBefore = 0 } = directive.restore ?? {};
  const target = join(folder.path, RESTORE_FOLDER, STATE_FOLDER);
  await rm(join(folder.path, RESTORE_FOLDER), { recursive: true, force: true });
  await mkdir(target, { recursive: true });
  // A shard that had no part in that state starts empty.
  const hasPart = index < directive.shards;
  const copy = historyOnly ? join(folder.path, RESTORE_FOLDER, "earlier") : target;
  await mkdir(copy, { recursive: true });
  if (hasPart) await copyState(source, statePath(checkpoint), copy, signal);

  let files = await checkpoints.filesSince(keepBefore, `before-restore-${directive.generation}`);
  const next = new Store(target);
  try {
    if (hasPart && historyOnly) await takeHistory(copy, next, restoring);
    if (hasPart && !next.get(keys.identity))
      throw new Error(`${typeof source === "string" ? source : source.url} has no state in ${statePath(checkpoint)}`);
    if (directive.restore?.job) forgetMirror(next);
    const mirror = planMirrorRestore(next, folder.store, files);
    files = files.filter((path) => !mirror.spared.has(path));
    adopt(next, folder.store, directive, new Set(files));
    moveVersionsBack(next, mirror);
    await next.seal()();
  } finally {
    next.close();
  }
  await syncFolders(target, ["CURRENT"]);
  const later = checkpoints.list
    .filter(({ number }) => number > keepBefore)
    .map(({ name }) => `${CHECKPOINT_FOLDER}/${name}`);
  // They name files that are about to be set aside.
  await folder.files.removeFinalChecksums();
  await commitToRestore(folder.path, {
    paths: [...files, ...later],
    to: asideFolder(directive),
  });
}
