import { randomBytes } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { isDeepStrictEqual } from "node:util";
import { childName } from "../../crds/config-maps.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { type CrawlPass, PASS_HEADER } from "../../crds/crawl-pass.ts";
import { GRANT_ANNOTATION, grantFor } from "../../crds/grant.ts";
import { identityOf } from "../../crds/identity.ts";
import { patchSchema } from "../../crds/patch.ts";
import { API_VERSION, GROUP } from "../../crds/resource.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { type ApiClient, ApiError, hasStatus } from "../../kube/api-client.ts";
import { pathOf } from "../../kube/paths.ts";
import type { PodClient } from "../../kube/pod-client.ts";
import type { Controls } from "../folder/overrides.ts";
import { inheritedInCluster } from "./cluster-profile.ts";
import { findDeletedJob } from "./deleted-job.ts";
import { type Inherited, type Job, type JobState, needsWaking, type Note } from "./job.ts";
import { mergePatch } from "./merge-patch.ts";
import { packLines, unpackLines } from "./packed-lines.ts";
import { type RetryOptions, Shards, type Transport } from "./shards.ts";

const WAKE_MS = 120_000;
const MAX_ATTEMPTS = 20;
/** A merge patch keeps the fields that it does not name. */
const NO_PATCH_FIELDS = Object.fromEntries(Object.keys(patchSchema.shape).map((field) => [field, null]));
/** Each note is an annotation of its own, so that two writers cannot undo each other. */
const NOTE_PREFIX = `journal.${GROUP}/`;
/** The pods of a job that has ended write nothing. */
const LACKS_ANNOTATION = `${GROUP}/replay-lacks`;

interface Event {
  type: string;
  reason: string;
  message: string;
  lastTimestamp: string;
}

/** Shared by all jobs of a command, so that what is learned of the way to one pod serves for the others. */
export interface Cluster {
  api: ApiClient;
  pods: PodClient;
}

export function stateOf({ metadata, spec, status = {} }: CrawlJob): JobState {
  const current = status.observedGeneration === metadata.generation;
  return { name: metadata.name, spec, status, current, hasController: true };
}

/** Reaches the pods through the API server, so that a kubeconfig is all it takes and RBAC has the last word. */
export class ClusterJob implements Job, Transport {
  readonly name: string;
  readonly source: string;
  readonly shards: Shards;
  private readonly api: ApiClient;
  private readonly pods: PodClient;
  private readonly namespace: string;
  private job: CrawlJob;
  /** Only its volumes are left. */
  private isDeleted = false;
  private pass: string | undefined;
  private waking = { at: 0, done: Promise.resolve() };

  private constructor({ api, pods }: Cluster, namespace: string, job: CrawlJob, retry: RetryOptions) {
    this.api = api;
    this.pods = pods;
    this.namespace = namespace;
    this.job = job;
    this.name = job.metadata.name;
    this.source = `${namespace}/${this.name} (${identityOf(job)})`;
    this.shards = new Shards(this, retry);
  }

  static async open(cluster: Cluster, namespace: string, name: string, retry: RetryOptions): Promise<ClusterJob> {
    const job = await cluster.api.find<CrawlJob>(pathOf("CrawlJob", namespace, name));
    if (job) return new ClusterJob(cluster, namespace, job, retry);
    const deleted = await findDeletedJob(cluster.api, namespace, name);
    if (!deleted) throw new InputError(`there is no CrawlJob named ${name} in the namespace ${namespace}`, "NotFound");
    const opened = new ClusterJob(cluster, namespace, deleted, retry);
    opened.isDeleted = true;
    return opened;
  }

  async read(): Promise<JobState> {
    const job = await this.api.find<CrawlJob>(this.path);
    if (this.isDeleted && !job) return stateOf(this.job);
    if (!job || job.metadata.uid !== this.job.metadata.uid)
      throw new InputError(`CrawlJob ${this.name} has been deleted`, "NotFound");
    this.job = job;
    return stateOf(job);
  }

  async edit({ state, checkpointRequest: request, restore, patch }: Controls): Promise<void> {
    const spec = {
      state,
      checkpoint: request && { request },
      restore: restore && { job: null, checkpoint: null, ...(JSON.parse(JSON.stringify(restore)) as object) },
      patch: patch && { ...NO_PATCH_FIELDS, ...(JSON.parse(JSON.stringify(patch)) as object) },
    };
    await this.patch({ spec });
  }

  inherited(): Promise<Inherited> {
    return inheritedInCluster(this.api, this.namespace, this.job);
  }

  async editSettings(change: (own: WrittenSettings) => WrittenSettings): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      const { settings: own = {} } = (await this.read()).spec;
      const { resourceVersion } = this.job.metadata;
      const changed = change(own);
      if (isDeepStrictEqual(changed, own)) return;
      try {
        this.job = await this.patch({ metadata: { resourceVersion }, spec: { settings: mergePatch(own, changed) } });
        return;
      } catch (error) {
        // Each status that the operator writes is a conflict too.
        if (!hasStatus(error, 409) || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  notes(): Promise<Note[]> {
    const notes = Object.entries(this.job.metadata.annotations ?? {})
      .filter(([key]) => key.startsWith(NOTE_PREFIX))
      .map(([, value]) => ({ time: value.slice(0, value.indexOf(" ")), text: value.slice(value.indexOf(" ") + 1) }));
    return Promise.resolve(notes.sort((a, b) => a.time.localeCompare(b.time)));
  }

  addNote({ time, text }: Note): Promise<void> {
    return this.annotate(NOTE_PREFIX + randomBytes(6).toString("hex"), `${time} ${text}`);
  }

  async replayLacks(): Promise<string[]> {
    await this.read();
    return unpackLines(this.job.metadata.annotations?.[LACKS_ANNOTATION]);
  }

  async keepReplayLacks(lines: string[]): Promise<number> {
    const { packed, count } = packLines(lines);
    await this.annotate(LACKS_ANNOTATION, count > 0 ? packed : null);
    return count;
  }

  async alerts(): Promise<Note[]> {
    const fieldSelector = `involvedObject.uid=${this.job.metadata.uid},type=Warning`;
    const events = await this.api.list<Event>(pathOf("Event", this.namespace), { fieldSelector });
    return events
      .map(({ lastTimestamp, reason, message }) => ({ time: lastTimestamp, text: `${reason}: ${message}` }))
      .sort((a, b) => a.time.localeCompare(b.time));
  }

  /** Woken pods go when the time asked for has run out; someone else may be reading too. */
  close(): void {
    this.waking = { at: Infinity, done: Promise.resolve() };
  }

  nameOf(shard: number): string {
    return `pod ${this.podName(shard)}`;
  }

  async grant(): Promise<string> {
    const token = randomBytes(24).toString("hex");
    await this.annotate(GRANT_ANNOTATION, grantFor(token));
    return token;
  }

  async request(shard: number, route: string, body?: object, signal?: AbortSignal): Promise<IncomingMessage> {
    if (needsWaking(this.job.status ?? {}, shard)) await this.wake();
    this.pass ??= await this.readPass();
    const headers = { [PASS_HEADER]: this.pass };
    const response = await this.pods
      .request(this.namespace, this.podName(shard), route, { body, headers, signal })
      .catch(async (error: unknown) => {
        // The job may have ended since it was read, so that the next try must wake it.
        await this.read();
        if (!(error instanceof ApiError) || error.reason !== "NoPass") throw error;
        // It has been replaced, or the pod has only just started.
        this.pass = undefined;
        throw new ApiError(503, error.message);
      });
    const renewal = setInterval(() => void this.wake().catch(() => undefined), WAKE_MS / 8).unref();
    return response.once("close", () => clearInterval(renewal));
  }

  /** A deleted job gets one only when its pods are woken. */
  private async readPass(): Promise<string> {
    const pass = await this.api.find<CrawlPass>(pathOf("CrawlPass", this.namespace, this.name));
    if (!pass) throw new ApiError(503, "the operator has not made the job's CrawlPass yet");
    return pass.spec.token;
  }

  private get path(): string {
    return pathOf("CrawlJob", this.namespace, this.name);
  }

  private podName(shard: number): string {
    return `${childName(this.name)}-${shard}`;
  }

  private async annotate(key: string, value: string | null): Promise<void> {
    this.job = await this.patch({ metadata: { annotations: { [key]: value } } });
  }

  private async patch(fields: object): Promise<CrawlJob> {
    if (this.isDeleted)
      throw new InputError(`CrawlJob ${this.name} has been deleted. Its volumes can only be read`, "NotFound");
    return this.api.merge(this.path, fields);
  }

  private wake(): Promise<void> {
    if (Date.now() - this.waking.at < WAKE_MS / 4) return this.waking.done;
    const { name, namespace } = this;
    const owner = { apiVersion: API_VERSION, kind: "CrawlJob", name, uid: this.job.metadata.uid };
    const wakeup = {
      apiVersion: API_VERSION,
      kind: "CrawlWakeup",
      metadata: { name, namespace, ownerReferences: this.isDeleted ? undefined : [owner] },
      spec: { until: new Date(Date.now() + WAKE_MS).toISOString() },
    };
    const done = this.api.apply<void>(pathOf("CrawlWakeup", namespace, name), wakeup).catch((error: unknown) => {
      this.waking.at = 0;
      throw error;
    });
    this.waking = { at: Date.now(), done };
    return done;
  }
}
