import { existsSync } from "node:fs";
import { participants } from "../../crds/control.ts";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { hasEnded, type JobStatus, wasCutShort } from "../../crds/job-status.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { ArchiveFiles } from "../archive/archive-files.ts";
import { EarlierCrawls } from "../archive/earlier-crawls.ts";
import type { ArchiveOptions } from "../archive/job-archive.ts";
import { JobIndex } from "../archive/job-index.ts";
import { shardFolder, STATUS_FILE } from "../folder/run-folder.ts";
import { isCrawlFolder } from "../job/folder-job.ts";
import { INCOMPLETE_FILE } from "../job/incomplete-copy.ts";
import { allShards, type Job, type JobState } from "../job/job.ts";
import { begunStatus } from "../job/job-status.ts";
import { checkRevisits } from "./check-revisits.ts";
import { Findings } from "./findings.ts";
import { Revisits } from "./revisits.ts";
import { ShardReader, type Watching } from "./shard-reader.ts";
import type { Verification } from "./verification.ts";
import { type ShardState, verifyShard } from "./verify-shard.ts";

export type VerifyOptions = ArchiveOptions & Watching;

const MAX_ROUNDS = 3;

function hasEndedInFull(status: JobStatus): boolean {
  return hasEnded(status.phase) && status.control?.action === "Stop" && !wasCutShort(status);
}

function stateOf({ status, hasController }: JobState, shard: number): ShardState {
  const { control, phase } = status;
  const takesPart = control !== undefined && shard < participants(control);
  const settled = hasEndedInFull(status) || phase === "Paused";
  return {
    settled,
    running: hasController && !settled,
    mayWrite: hasController && !hasEnded(phase),
    ended: hasEndedInFull(status) && takesPart,
    wasRestored: control?.restore !== undefined,
  };
}

/** A shard stores its settings as soon as it has its first order. */
function reportEmptyShard({ folder }: Job, shard: number, status: JobStatus, findings: Findings): void {
  const { control, phase, progress } = status;
  const isNew = control?.resizeTo !== undefined && shard >= control.shards;
  const isGone = folder !== undefined && !existsSync(shardFolder(folder, shard));
  const hasCrawled = (hasEnded(phase) || phase === "Paused") && (progress?.downloaded ?? 0) > 0;
  if (!isNew && (isGone || hasCrawled)) findings.add({ file: `shard-${shard}`, message: "is missing or empty" });
  else findings.notes.add(`shard-${shard} has no files yet`);
}

async function verifyOnce(job: Job, state: JobState, options: VerifyOptions): Promise<Verification> {
  const { status } = state;
  const findings = new Findings();
  const revisits = new Revisits();
  const files = new ArchiveFiles(job, options);
  const indexOf = (one: Job): JobIndex => new JobIndex(new ArchiveFiles(one, options), options.onNotice ?? (() => {}));
  const earlier = new EarlierCrawls(job, options, indexOf);
  try {
    await earlier.openNamed();
    if (state.incomplete) findings.add({ file: INCOMPLETE_FILE, message: "says that this copy lacks files" });
    if (state.bare && job.folder && isCrawlFolder(job.folder))
      findings.add({ file: STATUS_FILE, message: "is not a job's status" });
    else if (state.bare)
      findings.notes.add(
        `This folder has no ${STATUS_FILE}, so the loss of its last shard, or of a shard's final checksums, would not show as damage`,
      );
    // All at once, so that their pods are woken together.
    const listings = await Promise.all(allShards(status).map((shard) => files.listToRead(shard, status)));
    findings.counts.shards = listings.length;
    findings.totalBytes = listings.flat().reduce((sum, { length }) => sum + length, 0);

    const plans: CrawlPlan[] = [];
    let downloads = 0;
    for (const [shard, listing] of listings.entries()) {
      if (listing.length === 0) {
        reportEmptyShard(job, shard, status, findings);
        continue;
      }
      const shardState = stateOf(state, shard);
      const reader = new ShardReader(files, { shard, ended: shardState.ended }, findings, options);
      const result = await verifyShard(reader, listing, shardState, revisits);
      plans.push(...result.plans);
      downloads += result.downloads ?? Infinity;
    }
    // It shows the loss of logs together with their archives, where no manifest does.
    const counted = status.progress?.downloaded ?? 0;
    if (findings.damageTotal === 0 && hasEndedInFull(status) && downloads < counted)
      findings.add({ file: STATUS_FILE, message: `counts ${counted} downloads, but crawl.log has ${downloads}` });
    if (status.uploads)
      findings.notes.add("Files that are both on a volume and in the bucket were read from the volume");

    const originals = await checkRevisits(revisits, { earlier, plans }, findings, options);
    const { counts, damage, damageTotal, notes } = findings;
    return { job: job.name, counts, damage, damageTotal, ...originals, notes: [...notes] };
  } finally {
    revisits.close();
    await Promise.all([files.close(), earlier.close()]);
  }
}

/** Reads all that a job has written. Damage is a part of the result. It throws if a shard or a bucket cannot be asked. */
export async function verifyJob(job: Job, options: VerifyOptions = {}): Promise<Verification> {
  await begunStatus(job);
  for (let round = 1; ; round++) {
    const state = await job.read();
    const { control } = state.status;
    if (control?.action === "Restore")
      throw new InputError(`${job.name} is being restored, which moves its files. Verify it when that is done`);
    const verification = await verifyOnce(job, state, options);
    // A patch or a restore that began meanwhile rewrites and moves files, which looks like damage.
    const isSameOrder = (await job.read()).status.control?.epoch === control?.epoch;
    if (verification.damageTotal === 0 || isSameOrder || round === MAX_ROUNDS) return verification;
    options.onNotice?.(`${job.name} was steered while it was read, so it is read again`);
  }
}
