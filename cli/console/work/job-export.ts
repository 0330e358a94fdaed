import { createReadStream } from "node:fs";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import type { Readable } from "node:stream";
import { InputError } from "../../../crds/values/input-error.ts";
import type { ArchiveOptions } from "../../archive/job-archive.ts";
import { type ExportResult, exportJobs } from "../../export/export-jobs.ts";
import type { Job } from "../../job/job.ts";
import { Task } from "./task.ts";

export type ExportFormat = "wacz" | "bagit";

const SUFFIXES: Record<ExportFormat, string> = { wacz: ".wacz", bagit: "-bag.zip" };

export interface Exported extends Omit<ExportResult, "target"> {
  name: string;
  length: number;
}

/** A job's latest export. It is made whole before it is downloaded, since a browser cannot say why a download broke. */
export class JobExport {
  readonly task: Task<Exported>;
  private readonly job: Job;
  private readonly options: ArchiveOptions;
  private folder: string | undefined;

  constructor(job: Job, options: ArchiveOptions) {
    this.job = job;
    this.options = options;
    this.task = new Task(job, "an export");
  }

  start(format: ExportFormat, others: Job[]): void {
    this.task.start(async ({ signal, report }) => {
      await this.removeFile();
      this.folder = await mkdtemp(join(tmpdir(), "trawl-export-"));
      const options = { ...this.options, format, signal, onProgress: report };
      const file = join(this.folder, this.job.name + SUFFIXES[format]);
      const { target, ...result } = await exportJobs([...others, this.job], { ...options, target: file });
      return { ...result, name: basename(target), length: (await stat(target)).size };
    });
  }

  open(): { name: string; length: number; bytes: Readable } {
    const { result } = this.task;
    if (!result || !this.folder) throw new InputError("the export is gone. Make it again", "NotFound");
    return { name: result.name, length: result.length, bytes: createReadStream(join(this.folder, result.name)) };
  }

  async reset(): Promise<void> {
    await this.task.reset();
    if (!this.task.isRunning) await this.removeFile();
  }

  private async removeFile(): Promise<void> {
    const { folder } = this;
    this.folder = undefined;
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}
