import { posix } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { indexPathOf } from "../../crawler-pod/archive/archive-writer.ts";
import {
  archivePathOf,
  CHECKSUM_FOLDER,
  CONFIG_FOLDER,
  FINAL_CHECKSUMS,
  INDEX_FOLDER,
  INDEX_SUFFIX,
  LOG_FILES,
  REPORT_FOLDER,
} from "../../crawler-pod/storage/layout.ts";
import type { Omissions } from "../../crds/control.ts";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { archivesAmong, closedPathOf, type JobFile } from "../archive/archive-files.ts";
import { lacksRoute } from "../job/shards.ts";
import { readIndex } from "./archive-index.ts";
import { ArchiveCheck, type ArchiveChecks, standIn } from "./check-archive.ts";
import { checkMirror, isMirrored, type MirrorState } from "./check-mirror.ts";
import { CrawlLog } from "./crawl-log.ts";
import { PlannedOutput } from "./planned-output.ts";
import type { Revisits } from "./revisits.ts";
import { logOf, ShardManifest } from "./shard-manifest.ts";
import { severalAtOnce, type ShardReader } from "./shard-reader.ts";

/** What a job's status says of one of its shards. */
export interface ShardState extends MirrorState {
  /** It took part in the end of the crawl, so it has written its final checksums. */
  ended: boolean;
  /** A retired shard's pod too, when it is woken for this reading. */
  mayWrite: boolean;
  wasRestored: boolean;
}

export interface ShardResult {
  /** The downloads in its crawl.log. Unset if a loss from that has been reported. */
  downloads?: number;
  plans: CrawlPlan[];
}

/** The archive file that an index is of. */
function archiveNameOf(path: string): string | undefined {
  const name = posix.basename(path, INDEX_SUFFIX);
  return path === `${INDEX_FOLDER}/${name}${INDEX_SUFFIX}` && archivePathOf(name) ? name : undefined;
}

async function noteOmissions(reader: ShardReader): Promise<void> {
  const { unmounted } = await reader.files.job.shards
    .get<Omissions>(reader.shard, "omissions")
    .catch((error: unknown) => (lacksRoute(error) ? { unmounted: [] } : Promise.reject(error as Error)));
  if (unmounted.length > 0) reader.note(`wrote to ${unmounted.join(", ")}, which is not mounted`);
}

async function readPlans(reader: ShardReader, files: JobFile[]): Promise<CrawlPlan[]> {
  const stored = await reader.files.plans.among(reader.shard, files);
  const plans = stored.flatMap(({ plan }) => plan ?? []);
  if (plans.length < stored.length || plans.length === 0)
    reader.note(
      "has settings that are missing or cannot be read, so the formats that it should have are not all known",
    );
  return plans;
}

async function checkArchives(files: JobFile[], planned: PlannedOutput, checks: ArchiveChecks): Promise<void> {
  const { reader, manifest } = checks;
  const indexes = new Map(
    files.flatMap((file) => {
      const name = archiveNameOf(closedPathOf(file));
      return name === undefined ? [] : [[name, file] as const];
    }),
  );
  for (const archive of archivesAmong(files)) {
    const file = indexes.get(archive.name);
    indexes.delete(archive.name);
    const check = new ArchiveCheck(archive, file && (await readIndex(reader, manifest, file, archive)), checks);
    await check.run();
    if (!file && check.indexable > 0 && planned.alwaysIndexes)
      manifest.reportMissing(indexPathOf(archive.name), "is missing");
  }
  for (const [name, file] of indexes) {
    manifest.reportMissing(archivePathOf(name) ?? name, `is missing, though ${file.path} is its index`);
    const { lines } = await readIndex(reader, manifest, file, { name });
    for (const line of lines.rest()) standIn(line, name, checks);
  }
}

/** A log of gzip members. The stream is read to its end after a fault too, for its SHA-256. */
async function inflate(bytes: AsyncIterable<Buffer>, onFault: (error: Error, offset: number) => void): Promise<void> {
  const chunks = bytes[Symbol.asyncIterator]();
  const gunzip = createGunzip().resume();
  await pipeline({ [Symbol.asyncIterator]: () => ({ next: () => chunks.next() }) }, gunzip).catch((error: Error) => {
    if (!(error as NodeJS.ErrnoException).code?.startsWith("Z_")) throw error;
    onFault(error, gunzip.bytesWritten);
  });
  while (!(await chunks.next()).done);
}

/** The logs that are not compared with anything, the settings and the reports. */
async function checkOthers(reader: ShardReader, manifest: ShardManifest, files: JobFile[]): Promise<void> {
  const foreign: string[] = [];
  await severalAtOnce(files, async (file) => {
    const path = closedPathOf(file);
    const log = logOf(path);
    const isDescription = [CONFIG_FOLDER, REPORT_FOLDER].includes(posix.dirname(path));
    if (log === undefined && !manifest.has(path)) {
      if (!isDescription || manifest.hasFinal) foreign.push(file.path);
      reader.findings.totalBytes -= file.length;
      return;
    }
    const onFault = ({ message }: Error, offset: number): void =>
      reader.report(file.path, offset, `a gzip member at or after this offset cannot be inflated: ${message}`);
    const use = log?.endsWith(".gz") ? (bytes: AsyncIterable<Buffer>) => inflate(bytes, onFault) : undefined;
    manifest.judge(file, await reader.read(file, use));
  });
  if (foreign.length > 0)
    reader.note(`has files that its crawl did not write (${foreign.length}), such as ${foreign[0]}: not checked`);
}

function noteWhatLacksChecksums(reader: ShardReader, { exists, hasFinal, without }: ShardManifest): void {
  const consequence = "so only gzip members, digests, indexes and crawl.log were checked";
  if (!exists) return reader.note(`has no SHA-256 manifest, ${consequence}`);
  if (without.early > 0)
    reader.note(`has files from before it wrote checksums (${without.early}), ${consequence} in those`);
  if (!hasFinal)
    reader.note(`has no checksums yet of its settings and open files (${without.open}), ${consequence} in those`);
}

/** Checks one shard's files against its manifest and against each other. */
export async function verifyShard(
  reader: ShardReader,
  files: JobFile[],
  state: ShardState,
  revisits: Revisits,
): Promise<ShardResult> {
  await noteOmissions(reader);
  const plans = await readPlans(reader, files);
  const planned = new PlannedOutput(plans);
  const manifest = await ShardManifest.read(reader, files, !state.mayWrite);
  const absent = manifest.reportAbsent(new Set(files.map(closedPathOf)), state.wasRestored);
  if (state.ended && manifest.exists && !manifest.hasFinal) manifest.reportMissing(FINAL_CHECKSUMS, "is missing");

  const groups = Object.groupBy(files, (file) => {
    const path = closedPathOf(file);
    if (isMirrored(file) || path.startsWith(`${CHECKSUM_FOLDER}/`)) return "apart";
    if (archivePathOf(posix.basename(path)) === path || archiveNameOf(path) !== undefined) return "archives";
    const log = logOf(path);
    return log === LOG_FILES.crawl ? "crawlLogs" : log === LOG_FILES.mirrorChecksums ? "mirrorLogs" : "others";
  });
  const { archives = [], crawlLogs = [], mirrorLogs = [], others = [] } = groups;
  const log = await CrawlLog.read(reader, manifest, crawlLogs);
  log.isDamaged ||= absent.some((path) => logOf(path) === LOG_FILES.crawl);
  if (crawlLogs.length === 0 && archives.length > 0 && !log.isDamaged) {
    manifest.reportMissing(LOG_FILES.crawl, "is missing");
    log.isDamaged = true;
  }
  await checkArchives(archives, planned, { reader, manifest, log, revisits });
  await log.reportUnclaimed(planned);
  await checkMirror(reader, manifest, { all: files, logs: mirrorLogs }, state);
  await checkOthers(reader, manifest, others);
  noteWhatLacksChecksums(reader, manifest);
  return { downloads: log.isDamaged ? undefined : log.downloads, plans };
}
