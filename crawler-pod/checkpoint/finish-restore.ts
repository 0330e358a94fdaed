import { existsSync } from "node:fs";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { syncFolders } from "../commit/appended-files.ts";
import { RESTORE_FOLDER, STATE_FOLDER } from "../layout.ts";

const INTENT = `${RESTORE_FOLDER}/intent.json`;

/** What a restore sets aside, and where. */
export interface Intent {
  paths: string[];
  to: string;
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
    for (const path of present) {
      await mkdir(dirname(at(to, path)), { recursive: true });
      await rename(at(path), at(to, path));
    }
    await syncFolders(
      root,
      present.flatMap((path) => [path, join(to, path), join(to, dirname(path)), to]),
    );
    if (existsSync(at(RESTORE_FOLDER, STATE_FOLDER))) {
      await rm(at(STATE_FOLDER), { recursive: true, force: true });
      await rename(at(RESTORE_FOLDER, STATE_FOLDER), at(STATE_FOLDER));
    }
    await syncFolders(root, [STATE_FOLDER, INTENT]);
  }
  await rm(at(RESTORE_FOLDER), { recursive: true, force: true });
}
