import { JobArchive } from "../../archive/job-archive.ts";
import type { Job } from "../../job/job.ts";
import type { ReplayOptions } from "../../replay/start-replay.ts";
import type { Verification } from "../../verify/verification.ts";
import type { FoundGaps } from "./find-gaps.ts";
import { JobExport } from "./job-export.ts";
import { ReplayWindow } from "./replay-window.ts";
import type { PatchResult } from "./run-patch.ts";
import { Task } from "./task.ts";

const MAX_NOTICES = 10;

/** The console's flags. */
export type SessionOptions = Pick<ReplayOptions, "namespace" | "context" | "secrets" | "browser" | "browserArgs">;

/** What the console keeps of a job between requests. */
export class JobSession {
  readonly job: Job;
  readonly options: SessionOptions;
  readonly gaps: Task<FoundGaps>;
  readonly patch: Task<PatchResult>;
  readonly replay: ReplayWindow;
  readonly verification: Task<Verification>;
  readonly exported: JobExport;
  /** What the archive has told of slow ways and of damage. */
  readonly notices: string[] = [];
  private opening: Promise<JobArchive> | undefined;

  constructor(job: Job, options: SessionOptions) {
    this.job = job;
    this.options = options;
    this.gaps = new Task(job, "a search for gaps");
    this.patch = new Task(job, "a patch");
    this.replay = new ReplayWindow(job, options);
    this.verification = new Task(job, "a verification");
    this.exported = new JobExport(job, options);
  }

  /** Kept, since the files of a crawl without indexes are read whole for the first search. */
  archive(): Promise<JobArchive> {
    const onNotice = (text: string): void => void (this.notices.length < MAX_NOTICES && this.notices.push(text));
    this.opening ??= JobArchive.open(this.job, { ...this.options, onNotice }).catch((error: unknown) => {
      this.opening = undefined;
      throw error;
    });
    return this.opening;
  }

  async close(): Promise<void> {
    await Promise.allSettled([
      this.gaps.reset(),
      this.patch.reset(),
      this.replay.close(),
      this.verification.reset(),
      this.exported.reset(),
      this.opening?.then((archive) => archive.close()),
    ]);
  }
}
