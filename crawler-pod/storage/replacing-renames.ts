// A commit's renames are done again after a kill only where their new name is free. These are done in any case.
import { closeSync, existsSync, fsyncSync, openSync, readdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { ordinal } from "./keys.ts";
import { INCOMING_FOLDER } from "./layout.ts";
import type { Store } from "./store.ts";

/** Followed by a number. Holds a `Rename` that may not have been done yet. */
const RENAME = "~replacing:";
/** Of a file in the incoming folder that is to replace another. The recovery of open files leaves it alone. */
export const REPLACING_SUFFIX = ".replacing";

export type Rename = [from: string, to: string];

/** Gives the key to remove once the rename is durable. */
export function noteRename(store: Store, number: number, rename: Rename): string {
  const key = RENAME + ordinal(number);
  store.put(key, rename);
  return key;
}

/** For a folder that has just been opened. */
export function finishRenames(root: string, store: Store): void {
  for (const [number, [from, to]] of store.scan<Rename>(RENAME)) {
    store.remove(RENAME + number);
    if (!existsSync(join(root, from))) continue;
    renameSync(join(root, from), join(root, to));
    const folder = openSync(join(root, dirname(to)), "r");
    fsyncSync(folder);
    closeSync(folder);
  }
  const incoming = join(root, INCOMING_FOLDER);
  for (const name of existsSync(incoming) ? readdirSync(incoming) : [])
    if (name.endsWith(REPLACING_SUFFIX)) rmSync(join(incoming, name));
}
