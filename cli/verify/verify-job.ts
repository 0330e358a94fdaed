import { readRecords } from "../../crawler-pod/archive/read-records.ts";
import { ArchiveFiles } from "../archive/archive-files.ts";
import type { ArchiveOptions } from "../archive/job-archive.ts";
import type { Job } from "../job/job.ts";
import { Findings } from "./findings.ts";
import type { Progress, Verification } from "./verification.ts";

export interface VerifyOptions extends ArchiveOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Reads all that a job has written. Damage is a part of the result. It throws if a shard or a bucket cannot be asked. */
export async function verifyJob(job: Job, options: VerifyOptions = {}): Promise<Verification> {
  const files = new ArchiveFiles(job, options);
  const findings = new Findings();
  try {
    for (const archive of await files.list()) {
      const file = `shard-${archive.shard}/${archive.path}`;
      const records = readRecords(await files.openFile(archive), {
        onDamage: ({ offset, problem }) => findings.add({ file, offset, message: problem }),
      });
      while (!(await records.next()).done) findings.counts.records++;
      options.signal?.throwIfAborted();
    }
  } finally {
    await files.close();
  }
  const { counts, damage, damageTotal } = findings;
  const missingOriginals = { count: 0, crawls: [], examples: [] };
  const notes = ["Only the records' framing is checked"];
  return { job: job.name, counts, damage, damageTotal, earlierCrawls: [], missingOriginals, notes };
}
