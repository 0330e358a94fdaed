import { ArchiveDamage } from "../../../crawler-pod/archive/read-records.ts";
import { LOG_FILES } from "../../../crawler-pod/storage/layout.ts";
import { checksumPathOf } from "../../../crawler-pod/storage/manifest.ts";
import { hasEnded } from "../../../crds/job-status.ts";
import { InputError, printable } from "../../../crds/values/input-error.ts";
import { formatSize } from "../../../crds/values/units.ts";
import {
  type ArchiveFile,
  ArchiveFiles,
  archivesAmong,
  closedPathOf,
  FILE_MISSING,
  type JobFile,
} from "../../archive/archive-files.ts";
import { incompleteMessage, isIncomplete } from "../../job/incomplete-copy.ts";
import { allShards, type Job, type JobState } from "../../job/job.ts";
import { begunStatus } from "../../job/job-status.ts";
import type { Damage } from "../../verify/verification.ts";
import { verifyJob } from "../../verify/verify-job.ts";
import type { ExportWork } from "./export-work.ts";

/** The reason of the InputError for a crawl that is damaged. */
export const DAMAGED = "Damaged";
const MAX_DAMAGE_SHOWN = 10;
const MAX_DAMAGE_PASSED = 500;

/** What the command line calls a job. */
export function labelOf(job: Job): string {
  return job.folder ?? job.name;
}

function damageLine({ file, offset, message }: Damage): string {
  return printable(`${file}${offset === undefined ? "" : `, offset ${offset}`}: ${message}`, 1000);
}

/** Whether damage leaves no doubt about the ARCs and WARCs. In crawl.log or an index it can be the trace of a lost record. */
function sparesArchives({ file }: Damage, listed: JobFile[]): boolean {
  const [, shard, path = ""] = /^shard-(\d+)\/(.*)/s.exec(file) ?? [];
  const has = (wanted: string): boolean =>
    listed.some((one) => one.shard === Number(shard) && closedPathOf(one) === wanted);
  const indexed = /^index\/(.+)\.cdxj$/.exec(path)?.[1];
  if (indexed !== undefined) return !has(path) || has(checksumPathOf(indexed));
  return /^(logs|reports|config|mirror)\//.test(path) && !path.startsWith(LOG_FILES.crawl);
}

/** One of the crawls of an export, with its files as they were when it was listed. */
export class CrawlSource {
  readonly job: Job;
  readonly label: string;
  readonly state: JobState;
  readonly files: ArchiveFiles;
  /** All that is on its volumes and not set aside, and the archive files that are only in the bucket. */
  listed: JobFile[] = [];
  private readonly work: ExportWork;

  private constructor(job: Job, state: JobState, work: ExportWork) {
    this.job = job;
    this.label = labelOf(job);
    this.state = state;
    this.files = new ArchiveFiles(job, work.options);
    this.work = work;
  }

  static async open(job: Job, work: ExportWork): Promise<CrawlSource> {
    if (job.folder && isIncomplete(job.folder)) throw new InputError(incompleteMessage(job.folder));
    const status = await begunStatus(job);
    if (status.phase && !hasEnded(status.phase))
      work.warnings.push(`${labelOf(job)} has not ended, so this is only what it has archived so far`);
    return new CrawlSource(job, { ...(await job.read()), status }, work);
  }

  get archives(): ArchiveFile[] {
    return archivesAmong(this.listed).sort((a, b) => a.shard - b.shard || (a.name < b.name ? -1 : 1));
  }

  /**
   * Lists its files, and throws if one that the export `needs` is damaged or missing. `place` and `count` say which of
   * the export's crawls this is.
   */
  async check(needs: "all" | "archives", place: number, count: number): Promise<void> {
    const { work, label } = this;
    work.report("Checking", label, place / count);
    const { damage, damageTotal } = await verifyJob(this.job, {
      ...work.options,
      onProgress: ({ bytes, totalBytes }) =>
        work.report(
          "Checking",
          `${label}: ${formatSize(bytes)} of ${formatSize(totalBytes)}`,
          (place + bytes / totalBytes) / count,
        ),
    });
    // An earlier crawl is checked in its own turn, or else it is no part of the export.
    const own = damage.filter(({ crawl }) => crawl === undefined);
    this.listed = (
      await Promise.all(allShards(this.state.status).map((shard) => this.files.listToRead(shard, this.state.status)))
    ).flat();
    // A long list may have been cut before the damage that matters.
    const mayPass = needs === "archives" && damage.length <= MAX_DAMAGE_PASSED;
    const grave = mayPass ? own.filter((one) => !sparesArchives(one, this.listed)) : own;
    if (grave.length > 0) throw this.refusal(grave, damageTotal);
    if (own[0])
      work.warnings.push(
        `${label} has damage in files that this export does without, such as ${damageLine(own[0])}. \`trawl verify ${label}\` lists it`,
      );
  }

  /** Gives a file's bytes to `use`, which must read them all. */
  async read(file: JobFile, use: (bytes: AsyncIterable<Buffer>) => Promise<void>): Promise<void> {
    const path = `shard-${file.shard}/${file.path}`;
    const { work, label } = this;
    const { signal } = work.options;
    const stream = await this.files.openFile(file).catch((error: unknown) => {
      if (!(error instanceof InputError) || error.reason !== FILE_MISSING || !file.growing) throw error;
      throw new InputError(`${label} has closed ${path} during the export. Try again, or pause the job first`);
    });
    let length = 0;
    async function* counted(): AsyncGenerator<Buffer> {
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        length += chunk.length;
        work.countPacked(label, chunk.length);
        yield chunk;
      }
    }
    const stop = (): void => void stream.destroy();
    signal?.addEventListener("abort", stop);
    try {
      await use(counted());
    } catch (error) {
      if (!(error instanceof ArchiveDamage)) throw error;
      throw this.refusal([{ file: path, offset: error.offset, message: error.problem }], 1);
    } finally {
      signal?.removeEventListener("abort", stop);
      stop();
    }
    if (length < file.length)
      throw this.refusal([{ file: path, offset: length, message: `ends here, and had ${file.length} bytes` }], 1);
  }

  close(): Promise<void> {
    return this.files.close();
  }

  private refusal(damage: Damage[], total: number): InputError {
    const shown = damage.slice(0, MAX_DAMAGE_SHOWN);
    const more = total > shown.length ? [`\`trawl verify ${this.label}\` has more`] : [];
    const lines = [`${this.label} is damaged, so nothing was exported`, ...shown.map(damageLine), ...more];
    return new InputError(lines.join("\n"), DAMAGED);
  }
}
