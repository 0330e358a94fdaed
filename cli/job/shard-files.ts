import { SAFE_PATH, type ShardFile } from "../../crds/control.ts";
import type { Job } from "./job.ts";

/** A pod reads hostile pages all day, so the names that it gives are checked before they become paths here. */
export async function filesOf(job: Job, shard: number, withoutArchives = false): Promise<ShardFile[]> {
  const files = await job.shards.get<ShardFile[]>(shard, "files", { papers: withoutArchives ? "" : undefined });
  const unsafe = files.find(({ path }) => !SAFE_PATH.test(path));
  if (unsafe) throw new Error(`${job.shards.nameOf(shard)} lists a file with an unsafe name: ${unsafe.path}`);
  return files;
}
