import { createWriteStream } from "node:fs";
import { rename, rm, stat } from "node:fs/promises";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { type Pack, pack } from "tar-stream";
import { inChunks } from "../../crawler-pod/reports/write-reports.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { formatSize } from "../../crds/values/units.ts";
import { JOURNAL_FILE } from "../folder/run-folder.ts";
import type { Job } from "../job/job.ts";
import { jobReport, logsAndConfigsOf, MANIFEST_FILE, REPORT_FILES } from "../job/job-reports.ts";
import { begunStatus } from "../job/job-status.ts";
import { formatNote } from "../job/journal.ts";
import { type JobOptions, withJob } from "../job/open-job.ts";
import { print } from "../output/print.ts";

export interface BundleOptions extends JobOptions {
  file?: string;
  all?: boolean;
}

/** Gives the number of files. */
async function fill(tar: Pack, job: Job, all: boolean): Promise<number> {
  const manifest: string[] = [];
  const addText = (path: string, lines: Iterable<string>): void => {
    tar.entry({ name: `${job.name}/${path}` }, Buffer.concat([...inChunks(lines)].map((chunk) => Buffer.from(chunk))));
  };
  for (const { shard, file, kind, bundled } of await logsAndConfigsOf(job, await begunStatus(job))) {
    if (!bundled && !all) continue;
    const path = file.path.replace(/^\w+/, `${kind === "L" ? "logs" : "configurations"}/shard-${shard}`);
    const bytes = await job.shards.openFile(shard, file);
    await pipeline(bytes, tar.entry({ name: `${job.name}/${path}`, size: file.length }) as unknown as Writable);
    manifest.push(`${kind}${bundled ? "+" : "-"} ${path}`);
  }
  addText(`logs/${JOURNAL_FILE}`, (await job.notes()).map(formatNote));
  manifest.push(`L+ logs/${JOURNAL_FILE}`);
  for (const [name, file] of Object.entries(REPORT_FILES)) {
    addText(`reports/${file}`, (await jobReport(job, name)).lines());
    manifest.push(`R+ reports/${file}`);
  }
  addText(MANIFEST_FILE, manifest);
  tar.finalize();
  return manifest.length + 1;
}

/** `trawl bundle` */
export function bundle(target: string, options: BundleOptions): Promise<void> {
  return withJob(target, options, async (job) => {
    const file = options.file ?? `${job.name}.tar.gz`;
    const partial = `${file}.part`;
    const tar = pack();
    const output = createWriteStream(partial, { flush: true });
    const writing = (/gz$/.test(file) ? pipeline(tar, createGzip(), output) : pipeline(tar, output)).catch(
      (error: unknown) => {
        throw new InputError(`cannot write ${file}: ${messageOf(error)}`);
      },
    );
    try {
      const [files] = await Promise.all([fill(tar, job, options.all ?? false), writing]);
      await rename(partial, file);
      const { size } = await stat(file);
      await print(options, { file, files, bytes: size }, () => [`Wrote ${file}: ${files} files, ${formatSize(size)}`]);
    } finally {
      tar.destroy();
      await rm(partial, { force: true });
    }
  });
}
