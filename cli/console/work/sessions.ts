import type { JobSource } from "../jobs/job-source.ts";
import { JobSession, type SessionOptions } from "./job-session.ts";

/** The sessions of the jobs that have been looked at, by name. */
export class Sessions {
  readonly source: JobSource;
  private readonly options: SessionOptions;
  private readonly known = new Map<string, JobSession>();

  constructor(source: JobSource, options: SessionOptions) {
    this.source = source;
    this.options = options;
  }

  async open(name: string): Promise<JobSession> {
    const job = await this.source.open(name);
    const kept = this.known.get(name);
    if (kept?.job.source === job.source) return kept;
    // The name is another job's now.
    void kept?.close();
    const session = new JobSession(job, this.options);
    this.known.set(name, session);
    return session;
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.known.values(), (session) => session.close()));
  }
}
