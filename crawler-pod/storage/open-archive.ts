import { type FileHandle, open } from "node:fs/promises";
import { join } from "node:path";
import { OPEN_SUFFIX } from "./layout.ts";
import { rootsIn } from "./output-paths.ts";

/** An archive file on any of output.paths, whether or not it has been closed. */
export async function openArchive(root: string, path: string): Promise<FileHandle | undefined> {
  // The open name first: a file that is closed meanwhile is then still found.
  for (const place of rootsIn(root)) {
    for (const name of [path + OPEN_SUFFIX, path]) {
      try {
        return await open(join(root, place, name));
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
      }
    }
  }
  return undefined;
}
