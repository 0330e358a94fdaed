import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { access, constants, lstat, mkdir, symlink } from "node:fs/promises";
import { join, resolve } from "node:path";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { syncFolders } from "./appended-files.ts";
import { PATHS_FOLDER } from "./layout.ts";
import { shortHash } from "./short-hash.ts";

export { splitRoot } from "./layout.ts";

// Each output path is a link in the shard's folder, so that every file has a path relative to that.

/** What comes before arcs/ or warcs/ for one of output.paths. */
export function rootOf(path: string): string {
  return path === "." ? "" : `${PATHS_FOLDER}/${shortHash(resolve(path))}/`;
}

/** The same for every path that a shard has ever used, its own folder first. */
export function rootsIn(shard: string): string[] {
  const links = existsSync(join(shard, PATHS_FOLDER)) ? readdirSync(join(shard, PATHS_FOLDER)) : [];
  return ["", ...links.map((name) => `${PATHS_FOLDER}/${name}/`)];
}

/** The folders that the shard has used and that are not there now. */
export function unmountedPaths(shard: string): string[] {
  const links = rootsIn(shard).map((root) => resolve(shard, root));
  return links
    .slice(1)
    .filter((link) => !existsSync(link))
    .map((link) => readlinkSync(link));
}

/** Gives the shard a folder named `own` in each path. A path that is missing is not made: a disk may belong there. */
export async function linkPaths(shard: string, paths: string[], own: string): Promise<void> {
  for (const [index, path] of paths.entries()) {
    if (path === ".") continue;
    const link = join(shard, rootOf(path).slice(0, -1));
    try {
      await access(path, constants.W_OK);
      if (!(await lstat(link).catch(() => undefined))) {
        await mkdir(join(path, own), { recursive: true });
        await syncFolders(path, [own]);
        await mkdir(join(shard, PATHS_FOLDER), { recursive: true });
        await symlink(join(path, own), link);
        await syncFolders(shard, [PATHS_FOLDER, `${PATHS_FOLDER}/link`]);
      }
      await access(link, constants.W_OK);
    } catch (error) {
      throw new InputError(
        `spec.settings.output.paths[${index}]: cannot write to ${path}: ${messageOf(error)}`,
        "PathUnusable",
      );
    }
  }
}
