import type { Logger } from "pino";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import type { CrawlProfile } from "../../crds/crawl-profile.ts";
import { hasEnded } from "../../crds/job-status.ts";
import type { Resource } from "../../crds/resource.ts";
import type { ApiClient } from "../../kube/api-client.ts";
import { Informer, keyOf } from "../../kube/informer.ts";
import { type Kind, pathOf } from "../../kube/paths.ts";
import { JOB_LABEL } from "../objects/child.ts";

const CHILD_KINDS: Kind[] = ["ConfigMap", "ServiceAccount", "Role", "RoleBinding", "Service", "StatefulSet", "Pod"];

/** The operator's own status writes must not wake it, or a running job would be reconciled without rest. */
function matters(job: CrawlJob | undefined, old: CrawlJob | undefined): boolean {
  const essence = (of?: CrawlJob): string =>
    JSON.stringify([of?.metadata.uid, of?.metadata.generation, of?.metadata.annotations, of?.status?.phase]);
  return essence(job) !== essence(old);
}

/** Caches of the jobs, the profiles and the jobs' objects. A change names the jobs that it may concern. */
export class ClusterView {
  readonly jobs: Informer<CrawlJob>;
  readonly profiles: Informer<CrawlProfile>;
  readonly synced: Promise<unknown>;
  private readonly children = new Map<Kind, Informer<Resource>>();

  constructor(api: ApiClient, log: Logger, enqueue: (key: string) => void) {
    this.jobs = new Informer<CrawlJob>(api, {
      path: pathOf("CrawlJob"),
      log,
      onChange: (job, old) => {
        if (job && matters(job, old)) enqueue(keyOf(job));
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
    const onChange = (child: Resource | undefined, old: Resource | undefined): void => {
      const metadata = (child ?? old)?.metadata;
      enqueue(`${metadata?.namespace}/${metadata?.labels?.[JOB_LABEL]}`);
    };
    for (const kind of CHILD_KINDS) {
      const selector = { labelSelector: JOB_LABEL };
      this.children.set(kind, new Informer(api, { path: pathOf(kind), selector, log, onChange }));
    }
    this.synced = Promise.all([this.jobs, this.profiles, ...this.children.values()].map((one) => one.synced));
  }

  child<T extends Resource>(kind: Kind, namespace: string | undefined, name: string): T | undefined {
    return this.children.get(kind)?.get(namespace, name) as T | undefined;
  }
}
