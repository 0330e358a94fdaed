import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readdir, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { SAFE_PATH } from "../../crds/control.ts";
import { type AppendedFiles, syncFolders } from "./appended-files.ts";
import { keys } from "./keys.ts";
import {
  CHECKSUM_FOLDER,
  CONFIG_FOLDER,
  FINAL_CHECKSUMS,
  MIRROR_FOLDER,
  REPORT_FOLDER,
  SPOOL_FOLDER,
  UNLISTED_FILES,
} from "./layout.ts";
import { checksumLine } from "./manifest.ts";
import { keyOfPath, pathOfKey } from "./path-keys.ts";
import type { Store } from "./store.ts";

/** By way of the spool, so that a kill leaves no half of it. */
async function writeWhole(root: string, path: string, text: string): Promise<void> {
  const partial = join(root, SPOOL_FOLDER, "checksums");
  await writeFile(partial, text, { flush: true });
  await rename(partial, join(root, path));
  await syncFolders(root, [path]);
}

/** Names the files that a release without checksums has closed, so that they are not taken for foreign ones. */
export async function writeUnlistedFiles(root: string, store: Store): Promise<void> {
  const paths = new Set<string>();
  for (const [key] of store.scan(keys.closedFile))
    paths.add(key.startsWith(`${MIRROR_FOLDER}/`) ? `${MIRROR_FOLDER}/\n` : `${pathOfKey(key)}\n`);
  if (paths.size === 0) return;
  await writeWhole(root, UNLISTED_FILES, [...paths].join(""));
  store.put(keys.upload + keyOfPath(UNLISTED_FILES), {});
}

/**
 * For what is never closed: the logs that are not rotated, the reports and the settings. It has the other checksums too,
 * so that a file which is lost together with its own is missed. No commit may be under way.
 */
export async function writeFinalChecksums(files: AppendedFiles): Promise<void> {
  const { root } = files;
  const lines = await files.checksumsOfLogs();
  for (const folder of [CONFIG_FOLDER, REPORT_FOLDER, CHECKSUM_FOLDER]) {
    for (const entry of await readdir(join(root, folder), { withFileTypes: true })) {
      const path = `${folder}/${entry.name}`;
      if (!entry.isFile() || !SAFE_PATH.test(path) || path === FINAL_CHECKSUMS) continue;
      const hash = createHash("sha256");
      for await (const bytes of createReadStream(join(root, path))) hash.update(bytes as Buffer);
      lines.push(checksumLine(hash.digest("hex"), path));
    }
  }
  await writeWhole(root, FINAL_CHECKSUMS, lines.join(""));
  files.hasFinalChecksums = true;
}
