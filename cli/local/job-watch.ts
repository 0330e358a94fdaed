import { statSync } from "node:fs";
import { revisionOf } from "../../crds/crawl-plan.ts";
import { InputError } from "../../crds/input-error.ts";
import { type Settings, settingsSchema } from "../../crds/settings.ts";
import { isUrl, type JobFlags, loadLocalJob, type LocalJob } from "./local-job.ts";

export interface CurrentJob extends LocalJob {
  revision: string;
  limits: Settings["limits"];
}

function stampOf(inputs: string[]): string {
  const files = inputs.filter((input) => !isUrl(input)).map((file) => statSync(file, { throwIfNoEntry: false }));
  return files.map((stats) => `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`).join();
}

async function load(inputs: string[], flags: JobFlags): Promise<CurrentJob> {
  const job = await loadLocalJob(inputs, flags);
  return { ...job, revision: revisionOf(job.plan), limits: settingsSchema.parse(job.plan.settings).limits };
}

/** The job as its files describe it now. Saving a file is to a local run what `kubectl apply` is to a cluster. */
export class JobWatch {
  /** The last good one. */
  job: CurrentJob;
  refused: InputError | undefined;
  edited = false;
  private readonly reload: () => Promise<CurrentJob>;
  private readonly inputs: string[];
  private stamp: string;

  private constructor(inputs: string[], flags: JobFlags, stamp: string, job: CurrentJob) {
    this.inputs = inputs;
    this.reload = () => load(inputs, flags);
    this.stamp = stamp;
    this.job = job;
  }

  static async open(inputs: string[], flags: JobFlags): Promise<JobWatch> {
    const stamp = stampOf(inputs);
    return new JobWatch(inputs, flags, stamp, await load(inputs, flags));
  }

  async refresh(): Promise<void> {
    const stamp = stampOf(this.inputs);
    if (stamp === this.stamp) return;
    [this.stamp, this.edited] = [stamp, true];
    try {
      const job = await this.reload();
      if (job.plan.name !== this.job.plan.name) throw new InputError("metadata.name: cannot be changed");
      if (JSON.stringify(job.nats) !== JSON.stringify(this.job.nats))
        throw new InputError("spec.nats: cannot be changed");
      [this.job, this.refused] = [job, undefined];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refused = error;
    }
  }
}
