import { readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { CrawlJob } from "../../../crds/crawl-job.ts";
import type { Resource } from "../../../crds/resource.ts";
import { InputError, messageOf } from "../../../crds/values/input-error.ts";
import { connectAsUser } from "../../../kube/connect.ts";
import { pathOf } from "../../../kube/paths.ts";
import { PodClient } from "../../../kube/pod-client.ts";
import { ClusterJob, stateOf } from "../../job/cluster-job.ts";
import { FolderJob, isCrawlFolder } from "../../job/folder-job.ts";
import type { Job } from "../../job/job.ts";
import type { ClusterOptions } from "../../job/open-job.ts";
import { type ShownJob, shownJob } from "./shown-job.ts";
import { startInFolder } from "./start-in-folder.ts";

const RETRY = { giveUpAfterMs: 90_000 };

/** Where the console's jobs are: a namespace or a folder. */
export interface JobSource {
  title: string;
  namespace?: string;
  /** Each by the name that `open` takes. */
  list(): Promise<ShownJob[]>;
  profiles(): Promise<string[]>;
  open(name: string): Promise<Job>;
  /** Unset if the folder is one crawl's own, and so no place for another. */
  create?: (job: CrawlJob) => Promise<void>;
  close(): void;
}

export function clusterSource(options: ClusterOptions): JobSource {
  const { api, namespace: usual } = connectAsUser(options.context);
  const namespace = options.namespace ?? usual;
  const cluster = { api, pods: new PodClient(api) };
  const all = <T>(kind: "CrawlJob" | "CrawlProfile"): Promise<T[]> => api.list<T>(pathOf(kind, namespace));
  // Kept, since each remembers when it last woke its pods.
  const known = new Map<string, Job>();
  return {
    title: `the namespace ${namespace}`,
    namespace,
    list: async () => (await all<CrawlJob>("CrawlJob")).map((job) => shownJob(stateOf(job))),
    profiles: async () => (await all<Resource>("CrawlProfile")).map(({ metadata }) => metadata.name),
    async open(name) {
      const kept = known.get(name);
      const job = await ClusterJob.open(cluster, namespace, name, RETRY);
      if (kept?.source === job.source) return kept;
      known.set(name, job);
      return job;
    },
    create: (job) => api.call(`${pathOf("CrawlJob", namespace)}?fieldValidation=Strict`, { method: "POST", body: job }),
    close: () => api.close(),
  };
}

export function folderSource(folder: string): JobSource {
  const known = new Map<string, Job>();
  const folders = (): Map<string, string> => {
    if (isCrawlFolder(folder)) return new Map([[basename(resolve(folder)), folder]]);
    try {
      return new Map(
        readdirSync(folder).flatMap((name) => (isCrawlFolder(join(folder, name)) ? [[name, join(folder, name)]] : [])),
      );
    } catch (error) {
      throw new InputError(`cannot read the folder ${folder}: ${messageOf(error)}`);
    }
  };
  const open = (name: string, path = folders().get(name)): Job => {
    if (!path) throw new InputError(`there is no crawl named ${name} in ${folder}`, "NotFound");
    const job = known.get(name) ?? new FolderJob(path, RETRY);
    known.set(name, job);
    return job;
  };
  return {
    title: `the folder ${folder}`,
    list: async () =>
      Promise.all(
        Array.from(folders(), async ([name, path]) => ({ ...shownJob(await open(name, path).read(), path), name })),
      ),
    profiles: () => Promise.resolve([]),
    open: (name) => Promise.resolve(open(name)),
    create: isCrawlFolder(folder) ? undefined : (job) => startInFolder(folder, job),
    close: () => known.forEach((job) => job.close()),
  };
}
