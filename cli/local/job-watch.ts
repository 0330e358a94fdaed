import { statSync } from "node:fs";
import { revisionOf } from "../../crds/crawl-plan.ts";
import { type Settings, settingsSchema } from "../../crds/settings.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { isUrl, type JobFlags, loadLocalJob, type LocalJob } from "../manifests/local-job.ts";

const RETRY_MS = 2000;

export interface CurrentJob extends LocalJob {
  revision: string;
  limits: Settings["limits"];
  output: Settings["output"];
  uploads: boolean;
}

function stampOf(inputs: string[]): string {
  const files = inputs.filter((input) => !isUrl(input)).map((file) => statSync(file, { throwIfNoEntry: false }));
  return files.map((stats) => `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`).join();
}

async function load(inputs: string[], flags: JobFlags): Promise<CurrentJob> {
  const job = await loadLocalJob(inputs, flags);
  const { limits, output } = settingsSchema.parse(job.plan.settings);
  return { ...job, revision: revisionOf(job.plan), limits, output, uploads: output.upload.bucket !== "" };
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
  private loadedAt = 0;

  private constructor(inputs: string[], flags: JobFlags, stamp: string, job: CurrentJob) {
    this.inputs = inputs;
    this.reload = () => load(inputs, flags);
    this.stamp = stamp;
    this.job = job;
  }

  static async open(inputs: string[], flags: JobFlags): Promise<JobWatch> {
    const stamp = stampOf(inputs);
    const job = await load(inputs, flags);
    return new JobWatch(inputs, flags, stamp + stampOf(job.files), job);
  }

  async refresh(): Promise<void> {
    const stamp = stampOf(this.inputs) + stampOf(this.job.files);
    // What mends a refused edit may be a file that only that edit names.
    if (stamp === this.stamp && !(this.refused && Date.now() - this.loadedAt > RETRY_MS)) return;
    this.stamp = stamp;
    this.edited = true;
    this.loadedAt = Date.now();
    try {
      const job = await this.reload();
      if (job.plan.name !== this.job.plan.name) throw new InputError("metadata.name: cannot be changed");
      if (job.plan.partitionBy !== this.job.plan.partitionBy)
        throw new InputError("spec.partitionBy: cannot be changed");
      if (JSON.stringify(job.nats) !== JSON.stringify(this.job.nats))
        throw new InputError("spec.nats: cannot be changed");
      this.job = job;
      this.refused = undefined;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refused = error;
    }
  }
}
