import { existsSync } from "node:fs";
import { mkdtemp, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { JOB_NAME } from "../../crds/crawl-job.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { formatSize } from "../../crds/values/units.ts";
import type { ClusterOptions } from "../job/open-job.ts";
import { crawlFiles } from "./crawl-files.ts";
import { writeWacz } from "./wacz.ts";

export interface ExportOptions extends ClusterOptions {
  wacz?: boolean;
  out?: string;
}

/** A crawl's folder: the one that is named, or a copy of the cluster's job of that name. */
async function folderOf(source: string, scratch: string, options: ClusterOptions): Promise<string> {
  if (existsSync(source)) return source;
  if (!JOB_NAME.test(source)) throw new InputError(`${source}: there is no such folder`);
  await (await import("./copy-command.ts")).copy(source, join(scratch, source), options);
  return join(scratch, source);
}

/** `trawl export` */
export async function exportCrawls(sources: string[], options: ExportOptions): Promise<void> {
  const title = basename(resolve(sources.at(-1) ?? ""));
  const target = options.out ?? `${title}.wacz`;
  // Beside the target, where there must be room anyway.
  const scratch = await mkdtemp(join(dirname(target), ".trawl-export-")).catch((error: unknown) => {
    throw new InputError(`cannot write to ${dirname(target)}: ${messageOf(error)}`);
  });
  try {
    const folders: string[] = [];
    for (const source of new Set(sources)) folders.push(await folderOf(source, scratch, options));
    const files = crawlFiles(folders);
    if (files.open > 0)
      console.error(`warning: ${files.open} files are still being written, and are left out. A checkpoint closes them`);
    await writeWacz(files, title, join(scratch, ".wacz"), scratch);
    await rename(join(scratch, ".wacz"), target);
    console.log(`Wrote ${target}: ${files.warcs.length} WARC files, ${formatSize((await stat(target)).size)}`);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
