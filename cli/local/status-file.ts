import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isOutOfSpace } from "../../crawler-pod/commit/disk-watch.ts";
import { type JobStatus, jobStatusSchema } from "../../crds/job-status.ts";

const NAME = "status.json";

/** A local run's status, for people and for a job that restores from it. The run itself asks its shards. */
export function writeStatus(out: string, status: JobStatus): void {
  try {
    writeFileSync(join(out, `${NAME}.part`), `${JSON.stringify(status, null, 2)}\n`);
    renameSync(join(out, `${NAME}.part`), join(out, NAME));
  } catch (error) {
    // The shards report a full disk, and wait for room.
    if (!isOutOfSpace(error)) throw error;
  }
}

export function readStatus(out: string): JobStatus | undefined {
  const file = join(out, NAME);
  return existsSync(file) ? jobStatusSchema.safeParse(JSON.parse(readFileSync(file, "utf8") || "{}")).data : undefined;
}
