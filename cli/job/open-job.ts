import { existsSync } from "node:fs";
import { join } from "node:path";
import { JOB_NAME } from "../../crds/crawl-job.ts";
import { hasEnded } from "../../crds/job-status.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { readStatus, shardFolder, STATUS_FILE } from "../folder/run-folder.ts";
import { isBareFolder, withBareFolder } from "./bare-folder.ts";
import { FolderJob, isCrawlFolder } from "./folder-job.ts";
import { incompleteMessage, isIncomplete } from "./incomplete-copy.ts";
import { allShards, type Job } from "./job.ts";
import type { RetryOptions } from "./shards.ts";

export interface ClusterOptions {
  namespace?: string;
  context?: string;
}

export interface JobOptions extends ClusterOptions {
  output?: "text" | "json";
}

/** A node may have to be started for a pod. */
const RETRY: RetryOptions = {
  giveUpAfterMs: 300_000,
  onWait: (name, cause) => console.error(`Waiting for ${name}${cause ? `: ${cause}` : ""}`),
};

const FOLDER_RETRY: RetryOptions = { ...RETRY, giveUpAfterMs: 30_000 };

export async function withClusterJob<T>(
  name: string,
  options: ClusterOptions,
  use: (job: Job) => Promise<T>,
): Promise<T> {
  const [{ connectAsUser }, { PodClient }, { ClusterJob }] = await Promise.all([
    import("../../kube/connect.ts"),
    import("../../kube/pod-client.ts"),
    import("./cluster-job.ts"),
  ]);
  const { api, namespace } = connectAsUser(options.context);
  try {
    const job = await ClusterJob.open({ api, pods: new PodClient(api) }, options.namespace ?? namespace, name, RETRY);
    return await use(job).finally(() => job.close());
  } finally {
    api.close();
  }
}

export async function withFolderJob<T>(folder: string, use: (job: Job) => Promise<T>): Promise<T> {
  const job = new FolderJob(folder, FOLDER_RETRY);
  if (isIncomplete(folder)) console.error(`warning: ${incompleteMessage(folder)}`);
  return use(job).finally(() => job.close());
}

function lostShards(folder: string): string[] {
  const status = isCrawlFolder(folder) ? readStatus(folder) : undefined;
  if (!status?.progress?.downloaded || !hasEnded(status.phase)) return [];
  return allShards(status)
    .map((shard) => shardFolder(folder, shard))
    .filter((path) => !existsSync(path));
}

/** Also takes a job's folder that was downloaded from its bucket, which has no status and can only be read. */
export function withFolderToRead<T>(folder: string, use: (job: Job) => Promise<T>): Promise<T> {
  if (!isBareFolder(folder)) {
    for (const lost of lostShards(folder)) console.error(`warning: ${lost}: is missing, so what it held is left out`);
    return withFolderJob(folder, use);
  }
  if (isCrawlFolder(folder))
    console.error(`warning: ${join(folder, STATUS_FILE)}: is damaged, so only the shards' files are read`);
  return withBareFolder(folder, FOLDER_RETRY, use);
}

/**
 * A word that can be a job's name means the cluster's job, unless it is a local run's folder. A copy is not, since
 * it is often named after its job. `./NAME` and `crawljob/NAME` leave no doubt.
 */
function clusterJobNamed(target: string, options: ClusterOptions): string | undefined {
  const named = /^(crawljobs?(\.trawl\.dev)?)\/(.+)$/.exec(target)?.[3];
  if (named) return named;
  const isRun = isCrawlFolder(target) && existsSync(`${target}/.lock`) && !(options.namespace ?? options.context);
  if (JOB_NAME.test(target) && !isRun) return target;
  if (!existsSync(target)) throw new InputError(`${target}: there is no such folder, and it is not a job's name`);
  return undefined;
}

/** If there is no such job, the user may have meant a folder of that name. */
async function withNamedJob<T>(name: string, options: ClusterOptions, use: (job: Job) => Promise<T>): Promise<T> {
  let isOpen = false;
  const opened = (job: Job): Promise<T> => {
    isOpen = true;
    return use(job);
  };
  return withClusterJob(name, options, opened).catch((error: unknown) => {
    if (!isOpen && error instanceof Error && existsSync(name)) error.message += `. For the folder, write ./${name}`;
    throw error;
  });
}

export async function withJob<T>(target: string, options: ClusterOptions, use: (job: Job) => Promise<T>): Promise<T> {
  const name = clusterJobNamed(target, options);
  return name ? withNamedJob(name, options, use) : withFolderJob(target, use);
}

/** For a command that needs only a job's archives and logs. */
export async function withJobToRead<T>(
  target: string,
  options: ClusterOptions,
  use: (job: Job) => Promise<T>,
): Promise<T> {
  const name = clusterJobNamed(target, options);
  return name ? withNamedJob(name, options, use) : withFolderToRead(target, use);
}
