import { setTimeout as sleep } from "node:timers/promises";
import { childName } from "../../crds/config-maps.ts";
import { POD_PORT, type ShardFile } from "../../crds/control.ts";
import { type CrawlJob, WAKE_ANNOTATION } from "../../crds/crawl-job.ts";
import { InputError, messageOf } from "../../crds/input-error.ts";
import { type ApiClient, hasStatus } from "../../kube/api-client.ts";
import { pathOf } from "../../kube/paths.ts";

const WAKE_MS = 120_000;
const PATIENCE_MS = 300_000;
const MAX_SILENCE_MS = 60_000;

/** A job's files, reached through the API server's proxy to its pods, so a kubeconfig is all that it takes. */
export class JobFiles {
  /** Retired ones included. */
  readonly shards: number;
  /** Tells this job from every other. */
  readonly source: string;
  private readonly api: ApiClient;
  private readonly job: CrawlJob;
  private renewal: NodeJS.Timeout | undefined;

  private constructor(api: ApiClient, job: CrawlJob) {
    this.api = api;
    this.job = job;
    this.source = `${job.metadata.namespace}/${job.metadata.name} (${job.metadata.uid})`;
    this.shards = job.status?.control?.volumes.length ?? job.spec.replicas ?? 1;
  }

  /** Keeps the job's pods up until `close`, waking them if the job has ended. */
  static async open(api: ApiClient, namespace: string, name: string): Promise<JobFiles> {
    const job = await api.find<CrawlJob>(pathOf("CrawlJob", namespace, name));
    if (!job) throw new InputError(`there is no CrawlJob named ${name} in the namespace ${namespace}`);
    if (!job.status?.startTime) throw new InputError(`CrawlJob ${name} has not begun to crawl, so it has no files`);
    const files = new JobFiles(api, job);
    await files.keepAwake();
    files.renewal = setInterval(() => void files.keepAwake().catch(() => undefined), WAKE_MS / 4);
    return files;
  }

  list(shard: number): Promise<ShardFile[]> {
    return this.patiently(shard, () => this.api.call(this.urlOf(shard, "files")));
  }

  /** `consume` is called again from the start if the transfer breaks. */
  read(shard: number, file: ShardFile, consume: (bytes: NodeJS.ReadableStream) => Promise<void>): Promise<void> {
    const query = new URLSearchParams({
      path: file.path,
      length: String(file.length),
      ...(file.growing && { growing: file.growing }),
    }).toString();
    return this.patiently(shard, async () => {
      const response = await this.api.stream(this.urlOf(shard, `file?${query}`));
      await consume(response.setTimeout(MAX_SILENCE_MS, () => response.destroy(new Error("the pod fell silent"))));
    });
  }

  /** The pods go when the time asked for has run out; someone else may be copying too. */
  close(): void {
    clearInterval(this.renewal);
  }

  private async keepAwake(): Promise<void> {
    const { namespace, name } = this.job.metadata;
    const annotations = { [WAKE_ANNOTATION]: new Date(Date.now() + WAKE_MS).toISOString() };
    await this.api.merge(pathOf("CrawlJob", namespace, name), { metadata: { annotations } });
  }

  private podName(shard: number): string {
    return `${childName(this.job.metadata.name)}-${shard}`;
  }

  private urlOf(shard: number, route: string): string {
    return `${pathOf("Pod", this.job.metadata.namespace, this.podName(shard))}:${POD_PORT}/proxy/${route}`;
  }

  private async patiently<T>(shard: number, attempt: () => Promise<T>): Promise<T> {
    for (let failures = 0, deadline = Infinity; ; failures++) {
      try {
        return await attempt();
      } catch (error) {
        if (error instanceof InputError || hasStatus(error, 401, 403, 410)) throw error;
        deadline = Math.min(deadline, Date.now() + PATIENCE_MS);
        const message = `pod ${this.podName(shard)} is not serving its files: ${messageOf(error)}`;
        if (Date.now() > deadline) throw new Error(message, { cause: error });
        if (failures === 0) console.error(`Waiting for pod ${this.podName(shard)}`);
        await sleep(1000);
      }
    }
  }
}
