import { hash } from "node:crypto";
import { posix } from "node:path";
import {
  archivePathOf,
  CHECKSUM_FOLDER,
  CHECKSUM_SUFFIX,
  FINAL_CHECKSUMS,
  INDEX_FOLDER,
  INDEX_SUFFIX,
  LOG_FILES,
  MIRROR_FOLDER,
  UNLISTED_FILES,
} from "../../crawler-pod/storage/layout.ts";
import { checksumPathOf, parseChecksumLine } from "../../crawler-pod/storage/manifest.ts";
import { splitRoot } from "../../crawler-pod/storage/output-paths.ts";
import { SAFE_PATH } from "../../crds/control.ts";
import { closedPathOf, type JobFile } from "../archive/archive-files.ts";
import { eachLine, type Line } from "./lines.ts";
import { type Reading, severalAtOnce, type ShardReader } from "./shard-reader.ts";

const OF_NO_BYTES = hash("sha256", "");
const ROTATED = /\.(cp\d{5}(-[^/]*)?|\d{17}|before-restore-\d+)$/;

/** `sound` and `damaged` are what a checksum says. */
export type Verdict = "sound" | "damaged" | "unknown";

interface Entry {
  /** Unset if the line that should give it is damaged. */
  sha256?: string;
  /** The file that has the line. */
  source: string;
  /** The commit that closes the file has not renamed it yet. */
  closing?: boolean;
}

/** The log that a file is, or was before its rotation. */
export function logOf(path: string): string | undefined {
  return Object.values(LOG_FILES).find((log) => log === path || log === path.replace(ROTATED, ""));
}

export function notAChecksum(reader: ShardReader, source: string, { offset }: Line): void {
  reader.report(source, offset, "this is no line of a SHA-256 and the path of a file");
}

/** The file that a checksum is of, by its name alone. */
function subjectOf(path: string): string | undefined {
  if (posix.dirname(path) !== CHECKSUM_FOLDER || !path.endsWith(CHECKSUM_SUFFIX)) return undefined;
  const name = posix.basename(path, CHECKSUM_SUFFIX);
  if (name.endsWith(INDEX_SUFFIX)) return `${INDEX_FOLDER}/${name}`;
  return archivePathOf(name) ?? (logOf(`logs/${name}`) && `logs/${name}`);
}

/** A shard's checksums, except those of its mirror. */
export class ShardManifest {
  /** The shard has been run by a release that writes checksums. */
  exists = false;
  hasFinal = false;
  /** The number of files that were read and had no checksum for a good reason. */
  readonly without = { open: 0, early: 0 };
  private readonly reader: ShardReader;
  private readonly entries = new Map<string, Entry>();
  private readonly unlisted = new Set<string>();
  /** The paths that have been judged, or reported as missing. */
  private readonly done = new Set<string>();

  private constructor(reader: ShardReader) {
    this.reader = reader;
  }

  /** `useFinal` is false while a shard may rewrite what the final checksums are of. */
  static async read(reader: ShardReader, files: JobFile[], useFinal: boolean): Promise<ShardManifest> {
    const manifest = new ShardManifest(reader);
    const own = files.filter((file) => closedPathOf(file).startsWith(`${CHECKSUM_FOLDER}/`));
    const [final, unlisted] = [FINAL_CHECKSUMS, UNLISTED_FILES].map((path) => own.find((file) => file.path === path));
    // These logs came with the same release as the manifest.
    const newLogs: (string | undefined)[] = [LOG_FILES.embeds, LOG_FILES.mirrorChecksums];
    manifest.exists = own.length > 0 || files.some(({ path }) => newLogs.includes(logOf(path)));
    if (final && useFinal) await manifest.readFinal(final);
    if (unlisted) await manifest.readUnlisted(unlisted);
    await severalAtOnce(own, (file) => manifest.readChecksum(file));
    return manifest;
  }

  get mirrorIsUnlisted(): boolean {
    return !this.exists || this.unlisted.has(`${MIRROR_FOLDER}/`);
  }

  /** The paths that it has a checksum for. */
  get paths(): Iterable<string> {
    return this.entries.keys();
  }

  has(path: string): boolean {
    return this.entries.has(path);
  }

  /** Reports a file that has been read and is not as its checksum says, or that should have one. */
  judge(file: JobFile, reading: Reading): Verdict {
    const { reader } = this;
    const path = closedPathOf(file);
    const entry = this.entries.get(path);
    this.done.add(path);
    if (reading.kind !== "read") {
      if (reading.kind === "cut") reader.report(file.path, reading.length, reading.cause);
      else reader.report(file.path, undefined, "is missing, or may not be read");
      return "damaged";
    }
    if (!entry) this.judgeWithoutChecksum(file, path);
    // An index is sorted as it is renamed.
    if (entry?.sha256 === undefined || (file.growing && path.endsWith(INDEX_SUFFIX))) return "unknown";
    reader.findings.counts.checksums++;
    if (entry.sha256 === reading.sha256) return "sound";
    reader.report(file.path, undefined, `does not match its SHA-256 in ${entry.source}`);
    return "damaged";
  }

  reportMissing(path: string, message: string): void {
    if (!this.done.has(path)) this.reader.report(path, undefined, message);
    this.done.add(path);
  }

  /** Reports the files that it names and that are not `present`. Gives their paths. */
  reportAbsent(present: Set<string>, wasRestored: boolean): string[] {
    const absent: string[] = [];
    for (const [path, { sha256, source, closing }] of this.entries) {
      // No listing has an empty file, and a crawl may have no prefixes.
      const plan = path.replace(/^config\/prefixes-(\w+)\.txt$/, "config/plan-$1.json");
      if (present.has(path) || (sha256 === OF_NO_BYTES && present.has(plan)) || (closing && logOf(path))) continue;
      this.reportMissing(path, `is missing, though ${source} names it`);
      absent.push(path);
    }
    // A restore sets files aside, and leaves the list as it is.
    for (const path of wasRestored ? [] : this.unlisted) {
      if (present.has(path) || path === `${MIRROR_FOLDER}/`) continue;
      this.reportMissing(path, `is missing, though ${UNLISTED_FILES} names it`);
      absent.push(path);
    }
    return absent;
  }

  private judgeWithoutChecksum(file: JobFile, path: string): void {
    const isLiveLog = logOf(path) === path;
    const checksum = checksumPathOf(path);
    if (isLiveLog && this.hasFinal) this.reader.report(FINAL_CHECKSUMS, undefined, `has no line for ${path}`);
    else if (path.startsWith(`${CHECKSUM_FOLDER}/`) || !this.exists) return;
    else if (file.growing || subjectOf(checksum) !== path) this.without.open++;
    else if (this.unlisted.has(path)) this.without.early++;
    else {
      const hint = this.unlisted.size > 0 ? `, and ${UNLISTED_FILES} does not name ${path}` : "";
      this.reportMissing(splitRoot(file.path)[0] + checksum, `is missing${hint}`);
    }
  }

  private async readLines(file: JobFile, onLine: (line: Line) => void): Promise<Verdict> {
    return this.judge(file, await this.reader.read(file, (bytes) => eachLine(bytes, onLine)));
  }

  private async readFinal(file: JobFile): Promise<void> {
    await this.readLines(file, (line) => {
      const { sha256, path = "" } = (line.ended && parseChecksumLine(line.text)) || {};
      if (SAFE_PATH.test(path) && !this.entries.has(path)) this.entries.set(path, { sha256, source: file.path });
      else notAChecksum(this.reader, file.path, line);
    });
    this.hasFinal = true;
  }

  private async readUnlisted(file: JobFile): Promise<void> {
    await this.readLines(file, ({ text, offset, ended }) => {
      if (ended && (SAFE_PATH.test(text) || text === `${MIRROR_FOLDER}/`)) this.unlisted.add(splitRoot(text)[1]);
      else this.reader.report(file.path, offset, "this is no path of a file");
    });
  }

  private async readChecksum(file: JobFile): Promise<void> {
    const subject = subjectOf(closedPathOf(file));
    if (subject === undefined) return;
    const entry: Entry = { source: file.path, closing: file.growing !== undefined };
    await this.readLines(file, (line) => {
      const parsed = line.ended && line.offset === 0 ? parseChecksumLine(line.text) : undefined;
      if (parsed?.path === subject) entry.sha256 = parsed.sha256;
      else this.reader.report(file.path, line.offset, `this is no line with the SHA-256 of ${subject}`);
    });
    this.entries.set(subject, entry);
  }
}
