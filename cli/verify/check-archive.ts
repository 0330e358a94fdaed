import { indexKey } from "../../crawler-pod/archive/cdxj.ts";
import { postQuery } from "../../crawler-pod/archive/post-query.ts";
import { ArchiveDamage, type ArchiveRecord, readRecords } from "../../crawler-pod/archive/read-records.ts";
import type { ArchiveFile } from "../archive/archive-files.ts";
import { isPageUrn } from "../archive/page-urns.ts";
import type { Posted } from "../archive/posted.ts";
import { type ArchiveIndex, differenceOf, type IndexLine } from "./archive-index.ts";
import { type CheckedRecord, checkRecord, type RecordedCapture } from "./check-record.ts";
import type { CrawlLog, Format } from "./crawl-log.ts";
import type { Revisits } from "./revisits.ts";
import type { ShardManifest } from "./shard-manifest.ts";
import type { ShardReader } from "./shard-reader.ts";

export interface ArchiveChecks {
  reader: ShardReader;
  manifest: ShardManifest;
  log: CrawlLog;
  revisits: Revisits;
}

function formatOf(name: string): Format {
  return /\.warc(\.gz)?$/.test(name) ? "WARC" : "ARC";
}

/** Lets a line stand for a record whose loss has been reported, so that crawl.log and revisits do not report it again. */
export function standIn(line: IndexLine, name: string, { log, revisits }: ArchiveChecks): void {
  const isRevisit = line.mime === "warc/revisit";
  if (!log.claim(line, formatOf(name)) && isRevisit) log.claim({ ...line, digest: undefined }, "WARC");
  if (!isRevisit) revisits.addOriginal(line.key, line.digest);
}

/** Checks the records of one archive file against themselves, its index and crawl.log. */
export class ArchiveCheck {
  /** The number of records that an index should have a line for. */
  indexable = 0;
  private readonly archive: ArchiveFile;
  private readonly index: ArchiveIndex | undefined;
  private readonly checks: ArchiveChecks;
  private hasDamage = false;
  /** That of the record before, until the next has shown what the request was. */
  private lastLine: IndexLine | undefined;

  constructor(archive: ArchiveFile, index: ArchiveIndex | undefined, checks: ArchiveChecks) {
    this.archive = archive;
    this.index = index;
    this.checks = checks;
  }

  async run(): Promise<void> {
    const { archive, index, checks } = this;
    const { reader, manifest } = checks;
    const onDamage = ({ offset, problem }: ArchiveDamage): void => this.reportRecord(offset, problem);
    const reading = await reader.read(archive, async (bytes) => {
      for await (const record of readRecords(bytes, { compressed: archive.name.endsWith(".gz"), onDamage })) {
        try {
          this.compare(record, await checkRecord(record));
        } catch (error) {
          // It comes to onDamage too.
          if (!(error instanceof ArchiveDamage)) throw error;
        }
      }
    });
    const verdict = manifest.judge(archive, reading);
    if (!index) return;
    // A file that is being written may be read up to any record.
    if (archive.growing === undefined) this.compareRequest(undefined);
    for (const line of index.lines.rest()) {
      const isLost = this.hasDamage || verdict === "damaged" || index.verdict === "sound";
      if (verdict !== "sound" && (isLost || line.offset === archive.length))
        reader.report(archive.path, line.offset, `the record of ${line.url} is not here`);
      else reader.report(index.path, line.lineOffset, `the line of ${line.url} leads to no record`);
      standIn(line, archive.name, checks);
    }
  }

  private reportRecord(offset: number, problem: string, capture?: RecordedCapture): void {
    const { archive, checks } = this;
    const line = this.index?.lines.at(offset);
    this.index?.lines.remove(offset);
    const url = line?.url ?? capture?.url;
    this.hasDamage = true;
    this.lastLine = undefined;
    checks.reader.report(archive.path, offset, url === undefined ? problem : `${problem} (${url})`);
    if (line) standIn(line, archive.name, checks);
    else if (capture) checks.log.claim(capture, formatOf(archive.name));
  }

  /** `posted` is of the record after the last line's. */
  private compareRequest(posted: Posted | undefined): void {
    const { archive, index, checks, lastLine: line } = this;
    this.lastLine = undefined;
    if (!index || !line || line.requestBody === (posted && postQuery(posted.contentType, posted.body))) return;
    if (!posted && index.verdict !== "damaged")
      checks.reader.report(
        archive.path,
        line.offset + line.length,
        `the request of the POST to ${line.url} is not here`,
      );
    else
      checks.reader.report(index.path, line.lineOffset, `the line of ${line.url} has another request than its record`);
  }

  private compare({ offset, header }: ArchiveRecord, { length, capture, posted, problem }: CheckedRecord): void {
    const { archive, index, checks } = this;
    const { reader, log, revisits } = checks;
    reader.findings.counts.records++;
    if (problem !== undefined) return this.reportRecord(offset, problem, capture);
    if (header.format !== formatOf(archive.name) || (offset === 0) !== (header.type === "warcinfo"))
      return this.reportRecord(offset, "a record of this type does not belong here", capture);
    this.compareRequest(posted);
    if (!capture) return;

    const { url, digest, revisit } = capture;
    const line = index?.lines.at(offset);
    if (!url.startsWith("dns:")) {
      this.indexable++;
      const difference = line && differenceOf(line, capture, length);
      // With no checksums to tell: a gzip member or a WARC's digests vouch for the record, and nothing for a plain ARC's.
      const isVouchedFor = !archive.name.endsWith(".arc");
      if (index && difference && (index.verdict === "sound" || (index.verdict === "unknown" && !isVouchedFor)))
        return this.reportRecord(offset, `a record's ${difference} is not the one in ${index.path}`);
      if (index && line && difference)
        reader.report(index.path, line.lineOffset, `the line of ${url} has another ${difference} than its record`);
      if (index && !line && index.verdict !== "damaged")
        reader.report(index.path, undefined, `has no line for ${url}, at offset ${offset} of ${archive.path}`);
      index?.lines.remove(offset);
      if (!difference) this.lastLine = line;
      if (revisit) revisits.addRevisit({ file: reader.nameOf(archive.path), offset, url, of: revisit.url, digest });
      else revisits.addOriginal(line && !difference ? line.key : indexKey(url), digest);
    }
    if (header.type === "resource" && isPageUrn(url)) return;
    const logged = revisit?.notModified ? { ...capture, digest: undefined } : capture;
    if (!log.claim(logged, header.format) && !log.isDamaged)
      reader.report(archive.path, offset, `crawl.log has no line for the record of ${url}`);
  }
}
