import { existsSync } from "node:fs";
import { readdir, rm, stat, truncate } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../crds/values/input-error.ts";
import { type FileState, moveInto, syncFolders } from "./appended-files.ts";
import { ARCHIVE_FOLDERS, CHECKSUM_FOLDER, INCOMING_FOLDER, INDEX_FOLDER, OPEN_SUFFIX } from "./layout.ts";
import { rootsIn } from "./output-paths.ts";

async function cutBack(file: string, length: number): Promise<void> {
  const size = existsSync(file) ? (await stat(file)).size : 0;
  if (size > length) await truncate(file, length);
  if (size >= length) return;
  throw new InputError(
    `${file}: has ${size} bytes, but the crawl had written ${length}. Put the file back to go on`,
    "FilesDamaged",
  );
}

/** Brings the files back to the last commit, and gives the lengths of those that are still growing. */
export async function recoverFiles(root: string, state: FileState, logs: string[]): Promise<Record<string, number>> {
  const growing: Record<string, number> = {};
  for (const [path, length] of Object.entries(state.lengths)) {
    const file = join(root, path);
    const finalPath = state.renames[path];
    if (finalPath === undefined) {
      await cutBack(file, length);
      growing[path] = length;
    } else if (existsSync(file) && !existsSync(join(root, finalPath))) {
      await moveInto(root, path, finalPath);
    }
  }
  await syncFolders(
    root,
    Object.values(state.renames).filter((path) => existsSync(join(root, path))),
  );
  // A log that no commit knows is new, or the successor of one that was rotated.
  for (const log of logs) if (!(log in growing)) await rm(join(root, log), { force: true });
  // An open archive that no commit knows holds only fetches that will be repeated.
  const inEachRoot = [...Object.values(ARCHIVE_FOLDERS), CHECKSUM_FOLDER];
  const archives = rootsIn(root).flatMap((place) => inEachRoot.map((name) => place + name));
  for (const folder of [...archives, INDEX_FOLDER, INCOMING_FOLDER].filter((name) => existsSync(join(root, name)))) {
    for (const path of (await readdir(join(root, folder))).map((name) => `${folder}/${name}`)) {
      if (path.endsWith(OPEN_SUFFIX) && !(path in growing)) await rm(join(root, path));
    }
  }
  return growing;
}
