import type { Logger } from "pino";
import { type CrawlJob, sourceJobOf } from "../../crds/crawl-job.ts";
import type { CrawlProfile } from "../../crds/crawl-profile.ts";
import { type CrawlSchedule, SCHEDULE_LABEL } from "../../crds/crawl-schedule.ts";
import type { CrawlWakeup } from "../../crds/crawl-wakeup.ts";
import { hasEnded } from "../../crds/job-status.ts";
import type { Resource } from "../../crds/resource.ts";
import type { ApiClient } from "../../kube/api-client.ts";
import { Informer, keyOf } from "../../kube/informer.ts";
import { type Kind, pathOf } from "../../kube/paths.ts";
import { belongsTo, JOB_LABEL } from "../objects/child.ts";

const CHILD_KINDS: Kind[] = [
  "ConfigMap",
  "ServiceAccount",
  "Role",
  "RoleBinding",
  "Service",
  "StatefulSet",
  "Pod",
  "PersistentVolumeClaim",
];

/** The operator's own status writes must not wake it, or a running job would be reconciled without rest. */
function matters(job: CrawlJob | undefined, old: CrawlJob | undefined): boolean {
  const essence = (of?: CrawlJob): string =>
    JSON.stringify([
      of?.metadata.uid,
      of?.metadata.generation,
      of?.metadata.annotations,
      of?.status?.phase,
      of?.status?.control?.action,
    ]);
  return essence(job) !== essence(old);
}

/** Caches of the jobs, the profiles and the jobs' objects. A change names the jobs that it may concern. */
export class ClusterView {
  readonly jobs: Informer<CrawlJob>;
  readonly profiles: Informer<CrawlProfile>;
  readonly schedules: Informer<CrawlSchedule>;
  readonly wakeups: Informer<CrawlWakeup>;
  readonly synced: Promise<unknown>;
  private readonly children = new Map<Kind, Informer<Resource>>();

  constructor(api: ApiClient, log: Logger, enqueue: (key: string) => void, enqueueSchedule: (key: string) => void) {
    this.jobs = new Informer<CrawlJob>(api, {
      path: pathOf("CrawlJob"),
      log,
      onChange: (job, old) => {
        const changed = job ?? old;
        if (!changed || !matters(job, old)) return;
        const { metadata, spec } = changed;
        enqueue(`${metadata.namespace}/${metadata.name}`);
        // The job that it restores from has to wake its pods, or may let them go.
        if (sourceJobOf(spec)) enqueue(`${metadata.namespace}/${sourceJobOf(spec)}`);
        const schedule = metadata.labels?.[SCHEDULE_LABEL];
        if (schedule) enqueueSchedule(`${metadata.namespace}/${schedule}`);
        if (job && !hasEnded(job.status?.phase)) return;
        for (const other of this.jobs.all()) if (other.status?.phase === "Pending") enqueue(keyOf(other));
      },
    });
    this.profiles = new Informer<CrawlProfile>(api, {
      path: pathOf("CrawlProfile"),
      log,
      onChange: (profile, old) => {
        const namespace = (profile ?? old)?.metadata.namespace;
        const open = this.jobs.all().filter((job) => !hasEnded(job.status?.phase));
        for (const job of open) if (job.metadata.namespace === namespace) enqueue(keyOf(job));
      },
    });
    this.schedules = new Informer<CrawlSchedule>(api, {
      path: pathOf("CrawlSchedule"),
      log,
      onChange: (schedule) => schedule && enqueueSchedule(keyOf(schedule)),
    });
    this.wakeups = new Informer<CrawlWakeup>(api, {
      path: pathOf("CrawlWakeup"),
      log,
      onChange: (wakeup, old) => enqueue(keyOf((wakeup ?? old) as Resource)),
    });
    const onChange = (child: Resource | undefined, old: Resource | undefined): void => {
      const metadata = (child ?? old)?.metadata;
      enqueue(`${metadata?.namespace}/${metadata?.labels?.[JOB_LABEL]}`);
    };
    for (const kind of CHILD_KINDS) {
      const selector = { labelSelector: JOB_LABEL };
      this.children.set(kind, new Informer(api, { path: pathOf(kind), selector, log, onChange }));
    }
    this.synced = Promise.all(
      [this.jobs, this.profiles, this.schedules, this.wakeups, ...this.children.values()].map((one) => one.synced),
    );
  }

  /** A cached object, if it is this job's. */
  owned<T extends Resource>(kind: Kind, job: CrawlJob, name: string): T | undefined {
    const object = this.child<T>(kind, job.metadata.namespace, name);
    return belongsTo(job, object) ? object : undefined;
  }

  child<T extends Resource>(kind: Kind, namespace: string | undefined, name: string): T | undefined {
    return this.children.get(kind)?.get(namespace, name) as T | undefined;
  }
}
