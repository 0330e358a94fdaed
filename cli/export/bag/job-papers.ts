import { createReadStream, existsSync } from "node:fs";
import { join } from "node:path";
import { inChunks } from "../../../crawler-pod/reports/write-reports.ts";
import { REPORT_FOLDER } from "../../../crawler-pod/storage/layout.ts";
import { hasEnded } from "../../../crds/job-status.ts";
import { JOB_FILE, JOURNAL_FILE, LACKS_FILE, STATUS_FILE } from "../../folder/run-folder.ts";
import { jobReport, logsAndConfigsOf, MANIFEST_FILE, manifestOf, REPORT_FILES } from "../../job/job-reports.ts";
import { lacksState } from "../../job/job-status.ts";
import { formatNote } from "../../job/journal.ts";
import type { CrawlSource } from "../pack/crawl-source.ts";
import type { ExportWork } from "../pack/export-work.ts";
import { copyOf, type Fill } from "../pack/package-writer.ts";

function json(value: unknown): Fill {
  return copyOf([`${JSON.stringify(value, null, 2)}\n`]);
}

/** Gives nothing if the report needs a state that is gone. */
async function reportOf({ job, state }: CrawlSource, name: string, file: string): Promise<Fill | undefined> {
  const written = job.folder && hasEnded(state.status.phase) ? join(job.folder, REPORT_FOLDER, file) : undefined;
  if (written && existsSync(written)) return copyOf(createReadStream(written));
  try {
    return copyOf(inChunks((await jobReport(job, name)).lines()));
  } catch (error) {
    if (lacksState(error) || (error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

/** What `trawl cp` puts beside a job's shards, by its path there. With these, every command reads a bag's payload. */
export async function* papersOf(source: CrawlSource, work: ExportWork): AsyncGenerator<[string, Fill]> {
  const { job, label } = source;
  const { name, spec, status } = source.state;
  // Not the folder's own file, which has the command line of its run, and that may have a password for NATS.
  yield [JOB_FILE, json({ name, spec })];
  yield [STATUS_FILE, json(status)];
  const notes = await job.notes();
  if (notes.length > 0) yield [JOURNAL_FILE, copyOf(inChunks(notes.map(formatNote)))];
  const lacks = await job.replayLacks();
  if (lacks.length > 0) yield [LACKS_FILE, copyOf(inChunks(lacks))];

  const lacking: string[] = [];
  for (const [report, file] of Object.entries(REPORT_FILES)) {
    work.countPacked(label, 0);
    const fill = await reportOf(source, report, file);
    if (fill) yield [`${REPORT_FOLDER}/${file}`, fill];
    else lacking.push(report);
  }
  if (lacking.length > 0)
    work.warnings.push(`${label} has no state to make these reports from, so they are left out: ${lacking.join(", ")}`);
  const manifest = manifestOf(await logsAndConfigsOf(job, status));
  yield [`${REPORT_FOLDER}/${MANIFEST_FILE}`, copyOf(inChunks(manifest.lines()))];
}
