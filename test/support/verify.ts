import { expect } from "vitest";
import { withFolderJob } from "../../cli/job/open-job.ts";
import { verifyJob } from "../../cli/verify/verify-job.ts";

/** What `trawl verify` would say of a folder, without the cost of a process. */
export function verifyFolder(out, options = {}) {
  return withFolderJob(out, (job) => verifyJob(job, options));
}

export async function expectSound(out, options) {
  const verification = await verifyFolder(out, options);
  expect(verification.damage).toEqual([]);
  return verification;
}
