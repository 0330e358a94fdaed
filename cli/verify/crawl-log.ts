import { hostOf } from "../../crawler-pod/uri/url-parts.ts";
import type { JobFile } from "../archive/archive-files.ts";
import { fingerprintOf, FingerprintTable, NumberList } from "./fingerprints.ts";
import { eachLine } from "./lines.ts";
import type { Formats, PlannedOutput } from "./planned-output.ts";
import type { ShardManifest } from "./shard-manifest.ts";
import type { ShardReader } from "./shard-reader.ts";

const LINE =
  /^\d{4}-\d\d-\d\dT[\d:.]{12}Z +(-?\d+) +(?:\d+|-) (\S+) \S+ \S+ \S+ #\d+ (?:(\d{14})\d{3}\+-?\d+|-) (\S+) (.+)$/s;
const UNWRITTEN = /[ ,]unwritten(,\S*)?$/;
const POST = /[ ,]post(,\S*)?$/;
const NOT_MODIFIED = /[ ,]duplicate:server-not-modified(,\S*)?$/;

export type Format = "ARC" | "WARC";
const FORMATS: Format[] = ["ARC", "WARC"];
const FLAGS = { ARC: 1, WARC: 2, reported: 4 };

/** What a line and its records have in common. After a 304 they have no digest in common. */
interface Download {
  url: string;
  timestamp: string;
  digest: string | undefined;
}

interface LogLine {
  status: number;
  /** Unset if it has no record. */
  written?: Download;
}

function parseLine(text: string): LogLine | undefined {
  const [, status, url, timestamp = "", digest, rest = ""] = LINE.exec(text) ?? [];
  if (url === undefined) return undefined;
  if (Number(status) <= 0 || UNWRITTEN.test(rest)) return { status: Number(status) };
  return { status: Number(status), written: { url, timestamp, digest: NOT_MODIFIED.test(rest) ? undefined : digest } };
}

function fingerprint({ url, timestamp, digest }: Download): number {
  return fingerprintOf(`${url} ${timestamp} ${digest}`);
}

/** What a download lacks that is in the formats of `flags`, and should be in one of these lists. */
function lackOf(flags: number, possible: Formats[]): string | undefined {
  const lacks = possible.map((formats) => FORMATS.filter((one) => formats.includes(one) && !(flags & FLAGS[one])));
  if (lacks.length === 0 || lacks.some((formats) => formats.length === 0)) return undefined;
  return [...new Set(lacks.flat())].join(" or ");
}

/** A shard's crawl.log with its rotated parts. Each download in it has a record in each format, and each record a line. */
export class CrawlLog {
  /** Some of it is reported as missing or damaged, so a record without a line is no news. */
  isDamaged: boolean;
  /** The lines of downloads, written or not. */
  readonly downloads: number;
  private readonly reader: ShardReader;
  private readonly files: JobFile[];
  private readonly table: FingerprintTable;

  private constructor(reader: ShardReader, files: JobFile[], written: NumberList, downloads: number, damaged: boolean) {
    this.reader = reader;
    this.files = files;
    this.table = new FingerprintTable(written);
    this.downloads = downloads;
    this.isDamaged = damaged;
  }

  static async read(reader: ShardReader, manifest: ShardManifest, files: JobFile[]): Promise<CrawlLog> {
    const written = new NumberList();
    let downloads = 0;
    let damaged = false;
    for (const file of files) {
      const reading = await reader.read(file, (bytes) =>
        eachLine(bytes, ({ text, offset, ended }) => {
          const line = ended ? parseLine(text) : undefined;
          reader.findings.counts.logLines++;
          damaged ||= !line;
          if (!line) return reader.report(file.path, offset, "this is no line of a crawl.log");
          if (line.status > 0) downloads++;
          if (line.written) written.push(fingerprint(line.written));
        }),
      );
      if (manifest.judge(file, reading) === "damaged") damaged = true;
    }
    return new CrawlLog(reader, files, written, downloads, damaged);
  }

  /** Notes a record. Says whether there is a line for it that no other record of its format has taken. */
  claim(download: Download, format: Format): boolean {
    return this.table.claim(fingerprint(download), FLAGS[format]) !== undefined;
  }

  /** Reports the lines that lack a record. Only fingerprints are kept, so that takes a second reading. */
  async reportUnclaimed(planned: PlannedOutput): Promise<void> {
    const { reader, table } = this;
    const { allFormats } = planned;
    const isInDoubt = (flags: number): boolean =>
      allFormats.some((formats) => lackOf(flags, [formats]) !== undefined) && table.flags.includes(flags);
    if (![0, FLAGS.ARC, FLAGS.WARC].some(isInDoubt)) return;
    for (const file of this.files) {
      const check = (bytes: AsyncIterable<Buffer>): Promise<void> =>
        eachLine(bytes, ({ text, offset }) => {
          const download = parseLine(text)?.written;
          const flags = download && table.claim(fingerprint(download), FLAGS.reported);
          if (!download || flags === undefined) return;
          const { url } = download;
          const host = url.startsWith("dns:") ? url.slice(4) : hostOf(url);
          // An ARC has no place for the request.
          const lack = lackOf(flags, POST.test(text) ? [["WARC"]] : planned.formatsFor(host));
          if (lack) reader.report(file.path, offset, `${url} is logged, but no ${lack} file has its record`);
        });
      await reader.read(file, check, false);
    }
  }
}
