import { InputError } from "../../../crds/values/input-error.ts";
import type { Job } from "../../job/job.ts";
import { failureOf } from "../jobs/failure.ts";

export interface TaskProgress {
  text: string;
  /** From 0 to 1, if the whole is known. */
  share?: number;
}

export type TaskState<T> =
  | { kind: "idle" }
  | ({ kind: "running" } & TaskProgress)
  | { kind: "failed"; message: string }
  /** `outdated`: the job has crawled since the work began. */
  | { kind: "done"; result: T; time: string; outdated: boolean };

export interface TaskContext {
  signal: AbortSignal;
  report: (text: string, share?: number) => void;
}

/** Changes when the job's archives or logs do. It asks no pod. */
async function versionOf(job: Job): Promise<string> {
  const { phase, startTime, progress, control } = (await job.read()).status;
  const counters = [progress?.downloaded, progress?.failed, progress?.disregarded, progress?.queued];
  return JSON.stringify([phase, startTime, control?.generation, control?.patch, ...counters]);
}

/** Work on a job that outlasts a request. The browser polls its state, so a closed tab loses nothing. */
export class Task<T> {
  private readonly job: Job;
  private readonly title: string;
  private current: TaskState<T> = { kind: "idle" };
  private version = "";
  private cancellation = new AbortController();
  private settled = Promise.resolve();

  /** `title` is a noun, such as "a patch". */
  constructor(job: Job, title: string) {
    this.job = job;
    this.title = title;
  }

  get isRunning(): boolean {
    return this.current.kind === "running";
  }

  get result(): T | undefined {
    return this.current.kind === "done" ? this.current.result : undefined;
  }

  async state(): Promise<TaskState<T>> {
    const { current, version } = this;
    return current.kind === "done" ? { ...current, outdated: version !== (await versionOf(this.job)) } : current;
  }

  start(work: (context: TaskContext) => Promise<T>): void {
    if (this.isRunning) throw new InputError(`${this.job.name} has ${this.title} under way`, "Conflict");
    this.cancellation = new AbortController();
    const { signal } = this.cancellation;
    const report: TaskContext["report"] = (text, share) => {
      if (this.isRunning && !signal.aborted) this.current = { kind: "running", text, share };
    };
    this.current = { kind: "running", text: "Starting" };
    this.settled = (async () => {
      try {
        this.version = await versionOf(this.job);
        const result = await work({ signal, report });
        this.current = { kind: "done", result, time: new Date().toISOString(), outdated: false };
      } catch (error) {
        this.current = signal.aborted ? { kind: "idle" } : { kind: "failed", message: failureOf(error).message };
      }
    })();
  }

  /** Ends the work if it is running, and forgets its result. */
  async reset(): Promise<void> {
    const { cancellation } = this;
    if (this.isRunning) this.current = { kind: "running", text: "Stopping" };
    cancellation.abort();
    await this.settled;
    if (this.cancellation === cancellation) this.current = { kind: "idle" };
  }
}
