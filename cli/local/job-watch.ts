import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type Settings, settingsSchema } from "../../crds/settings.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { generationOf, planEditFiles, withPlanEdits } from "../folder/overrides.ts";
import type { WrittenJob } from "../folder/run-folder.ts";
import type { DescribedJob, LocalJob } from "../manifests/local-job.ts";
import { type JobSource, stampOf } from "./job-source.ts";

const RETRY_MS = 2000;

export interface CurrentJob extends LocalJob {
  /** As its files have it, without what commands have asked for. */
  described: DescribedJob;
  limits: Settings["limits"];
  output: Settings["output"];
  uploads: boolean;
}

export async function planInFolder(described: DescribedJob, out: string): Promise<CurrentJob> {
  const spec = withPlanEdits(out, described.spec);
  const job = await described.plan(spec).catch(async (error: unknown) => {
    if (!(error instanceof InputError) || JSON.stringify(spec) === JSON.stringify(described.spec)) throw error;
    await described.plan(described.spec);
    const where = `That comes from an edit by a command or the console, which is kept in ${join(out, "steering")}`;
    throw new InputError(`${error.message}\n${where}`, error.reason);
  });
  const { limits, output } = settingsSchema.parse(job.plan.settings);
  return { ...job, described, limits, output, uploads: output.upload.bucket !== "" };
}

function checkUnchanged(before: CurrentJob, now: CurrentJob): void {
  if (now.plan.name !== before.plan.name) throw new InputError("metadata.name: cannot be changed");
  if (now.plan.partitionBy !== before.plan.partitionBy) throw new InputError("spec.partitionBy: cannot be changed");
  if (JSON.stringify(now.nats) !== JSON.stringify(before.nats)) throw new InputError("spec.nats: cannot be changed");
}

/**
 * The job as its files describe it now, with the edits that commands have made to its plan. Saving a file is to a
 * local run what `kubectl apply` is to a cluster.
 */
export class JobWatch {
  readonly source: JobSource;
  readonly out: string;
  /** The last good one. */
  job: CurrentJob;
  /** Of the edits that have been taken or refused. */
  generation: number;
  refused: InputError | undefined;
  edited = false;
  private stamps: { inputs: string; lists: string; edits: string };
  private filesRefused: InputError | undefined;
  private loadedAt = 0;

  private constructor(source: JobSource, out: string, job: CurrentJob, generation: number, stamps: JobWatch["stamps"]) {
    this.source = source;
    this.out = out;
    this.job = job;
    this.generation = generation;
    this.stamps = stamps;
  }

  static async open(source: JobSource, out: string): Promise<JobWatch> {
    const stamps = { inputs: source.stamp, edits: stampOf(planEditFiles(out)) };
    const generation = generationOf(out);
    const job = await planInFolder(source.first, out);
    return new JobWatch(source, out, job, generation, { ...stamps, lists: stampOf(job.files) });
  }

  /** What the folder keeps of the job. */
  get record(): WrittenJob {
    const { described, profile, files } = this.job;
    const { note } = this.source;
    const run = note && { lists: files, ...note };
    return { name: described.name, spec: described.spec, profile, run };
  }

  async refresh(): Promise<void> {
    const { source, out, stamps: before } = this;
    const stamps = {
      inputs: stampOf(source.inputs),
      lists: stampOf(this.job.files),
      edits: stampOf(planEditFiles(out)),
    };
    // What mends a refused edit may be a file that only that edit names.
    const retry = this.refused !== undefined && Date.now() - this.loadedAt > RETRY_MS;
    if (isDeepStrictEqual(stamps, before) && !retry) return;
    this.stamps = stamps;
    this.loadedAt = Date.now();
    const generation = generationOf(out);
    this.edited ||= stamps.inputs + stamps.lists !== before.inputs + before.lists || generation !== this.generation;
    const reread = stamps.inputs !== before.inputs || this.filesRefused !== undefined;
    if (reread) this.filesRefused = await this.take(() => source.read());
    // A mistake in the files does not hold up what a command asks for.
    const again = !reread || (this.filesRefused && stamps.edits !== before.edits);
    const refused = again ? await this.take(() => this.job.described) : undefined;
    this.refused = this.filesRefused ?? refused;
    this.generation = generation;
  }

  /** Gives the mistake, if there is one. */
  private async take(describe: () => DescribedJob | Promise<DescribedJob>): Promise<InputError | undefined> {
    try {
      const job = await planInFolder(await describe(), this.out);
      checkUnchanged(this.job, job);
      this.job = job;
      return undefined;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return error;
    }
  }
}
