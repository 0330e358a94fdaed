import { existsSync } from "node:fs";
import { readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { moveInto, syncFolders } from "./appended-files.ts";
import { RESTORE_FOLDER, STATE_FOLDER } from "./layout.ts";
import { splitRoot } from "./output-paths.ts";

const INTENT = `${RESTORE_FOLDER}/intent.json`;

/** What a restore sets aside, and where. */
export interface Intent {
  paths: string[];
  to: string;
}

/** A file is set aside on the disk that it is on. */
export function asidePath(path: string, to: string): string {
  const [root, rest] = splitRoot(path);
  return `${root}${to}/${rest}`;
}

/** The point of no return: before it a kill drops the restore, and after it the next start completes it. */
export async function commitToRestore(root: string, intent: Intent): Promise<void> {
  await writeFile(join(root, `${INTENT}.part`), JSON.stringify(intent), { flush: true });
  await rename(join(root, `${INTENT}.part`), join(root, INTENT));
  await syncFolders(root, [INTENT, RESTORE_FOLDER]);
}

/** Every step can be repeated. The store must be closed. */
export async function finishRestore(root: string): Promise<void> {
  const at = (...path: string[]): string => join(root, ...path);
  if (existsSync(at(INTENT))) {
    const { paths, to } = JSON.parse(await readFile(at(INTENT), "utf8")) as Intent;
    const present = paths.filter((path) => existsSync(at(path)));
    for (const path of present) await moveInto(root, path, asidePath(path, to));
    await syncFolders(
      root,
      present.flatMap((path) => [path, asidePath(path, to)]),
    );
    if (existsSync(at(RESTORE_FOLDER, STATE_FOLDER))) {
      await rm(at(STATE_FOLDER), { recursive: true, force: true });
      await rename(at(RESTORE_FOLDER, STATE_FOLDER), at(STATE_FOLDER));
    }
    await syncFolders(root, [STATE_FOLDER, INTENT]);
  }
  await rm(at(RESTORE_FOLDER), { recursive: true, force: true });
}
