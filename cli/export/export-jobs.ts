import { lstat, mkdtemp, readdir, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import type { Job } from "../job/job.ts";
import { writeBag } from "./bag/write-bag.ts";
import { CrawlSource } from "./pack/crawl-source.ts";
import { ExportWork, type WorkOptions } from "./pack/export-work.ts";
import { FolderWriter, type PackageWriter, ZipWriter } from "./pack/package-writer.ts";
import { writeWacz } from "./wacz/write-wacz.ts";

export interface ExportJobsOptions extends WorkOptions {
  format: "wacz" | "bagit";
  /** A WACZ replaces the file of that name. A bag replaces nothing, and is a ZIP if the name ends in .zip. */
  target: string;
  /** A WACZ's (default: the last job's name). */
  title?: string;
}

export interface ExportResult {
  target: string;
  /** The WARC files of a WACZ, or the payload files of a bag. */
  files: number;
  /** Of the file that was written. Of a bag that is a folder, those of its payload. */
  bytes: number;
  /** Those that a WACZ lists. */
  pages?: number;
  /** How many of a WACZ's files were ARCs. */
  converted?: number;
  warnings: string[];
}

type Contents = Omit<ExportResult, "target" | "warnings" | "bytes"> & { bytes?: number };

function isFolder({ format, target }: ExportJobsOptions): boolean {
  return format === "bagit" && !/\.zip$/i.test(target);
}

async function checkTarget(options: ExportJobsOptions): Promise<void> {
  const { format, target } = options;
  const found = await lstat(target).catch(() => undefined);
  if (!found) return;
  if (format === "wacz") {
    if (found.isFile() || found.isSymbolicLink()) return;
    throw new InputError(`${target}: is not a file, so a WACZ cannot take its place. Give another name with -o`);
  }
  if (isFolder(options) && found.isDirectory() && (await readdir(target)).length === 0) return;
  throw new InputError(`${target}: is there already, and a bag replaces nothing. Give another name with -o`);
}

async function fill<W extends PackageWriter>(writer: W, write: (writer: W) => Promise<Contents>): Promise<Contents> {
  try {
    const contents = await write(writer);
    await writer.finish();
    return contents;
  } finally {
    await writer.close();
  }
}

function writePackage(
  sources: CrawlSource[],
  path: string,
  options: ExportJobsOptions,
  work: ExportWork,
): Promise<Contents> {
  if (options.format === "wacz") {
    const title = options.title ?? sources.at(-1)?.job.name ?? "";
    // A reader fetches ranges of the rest.
    const zip = new ZipWriter(path, { deflates: (member) => member.startsWith("datapackage") });
    return fill(zip, () => writeWacz(sources, title, zip, work));
  }
  const prefix = `${basename(options.target)
    .slice(0, -".zip".length)
    .replace(/^\.*$|[\\:]/g, "_")}/`;
  const writer = isFolder(options)
    ? new FolderWriter(path)
    : new ZipWriter(path, { prefix, deflates: (member) => !member.endsWith(".gz") });
  return fill(writer, () => writeBag(sources, writer, work));
}

/** For work that writes nothing. It may be waiting minutes for a pod, and would notice the signal only then. */
async function untilAborted(work: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  const { promise, reject } = Promise.withResolvers<void>();
  const stop = (): void => reject(new Error("aborted"));
  signal?.addEventListener("abort", stop);
  await Promise.race([work, promise]).finally(() => signal?.removeEventListener("abort", stop));
}

/** The files of a job come over sockets, so a failure of these calls is one of the target's disk. */
function isWriteFault(error: unknown): boolean {
  const { code = "", syscall = "" } = error as NodeJS.ErrnoException;
  return /^(ENOSPC|EDQUOT|EFBIG|EROFS|ENAMETOOLONG)$/.test(code) || /^(mkdir|rename|fsync|fdatasync)$/.test(syscall);
}

/**
 * Checks some jobs and packs them as one WACZ or bag. The target appears only when it is whole. It prints nothing, and
 * throws an InputError if a job is damaged.
 */
export async function exportJobs(jobs: Job[], options: ExportJobsOptions): Promise<ExportResult> {
  const { target, signal } = options;
  await checkTarget(options);
  // Beside the target, where there must be room anyway.
  const scratch = await mkdtemp(join(dirname(resolve(target)), ".trawl-export-")).catch((error: unknown) => {
    throw new InputError(`cannot write to ${dirname(target)}: ${messageOf(error).replace(/, mkdtemp .*/, "")}`);
  });
  const work = new ExportWork(options, scratch);
  const sources: CrawlSource[] = [];
  try {
    for (const job of new Map(jobs.map((one) => [one.source, one])).values())
      sources.push(await CrawlSource.open(job, work));
    for (const [place, source] of sources.entries())
      await untilAborted(source.check(options.format === "wacz" ? "archives" : "all", place, sources.length), signal);
    const partial = join(scratch, "package");
    const contents = await writePackage(sources, partial, options, work);
    const bytes = isFolder(options) ? (contents.bytes ?? 0) : (await stat(partial)).size;
    signal?.throwIfAborted();
    await checkTarget(options);
    await rename(partial, resolve(target));
    return { target, ...contents, bytes, warnings: work.warnings };
  } catch (error) {
    signal?.throwIfAborted();
    throw isWriteFault(error) ? new InputError(`cannot write ${target}: ${messageOf(error)}`) : error;
  } finally {
    await Promise.allSettled(sources.map((source) => source.close()));
    await rm(scratch, { recursive: true, force: true });
  }
}
