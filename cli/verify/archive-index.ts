import { type IndexedRecord, parseIndexLine } from "../../crawler-pod/archive/cdxj.ts";
import { closedPathOf, type JobFile } from "../archive/archive-files.ts";
import { keyOf } from "../archive/posted.ts";
import type { RecordedCapture } from "./check-record.ts";
import { eachLine, type Line } from "./lines.ts";
import type { ShardManifest, Verdict } from "./shard-manifest.ts";
import type { Reading, ShardReader } from "./shard-reader.ts";

/** More than any index has. A file is sent as far as it goes. */
const WHOLE_FILE = 2 ** 40;

export interface IndexLine extends IndexedRecord {
  /** Of the line in its index. */
  lineOffset: number;
}

/** An index's lines by the offsets of their records. They are kept as text, which takes half the room. */
export class IndexLines {
  private readonly lines = new Map<number, Line>();

  /** Says whether the offset was free. */
  add(offset: number, line: Line): boolean {
    if (this.lines.has(offset)) return false;
    this.lines.set(offset, line);
    return true;
  }

  at(offset: number): IndexLine | undefined {
    const line = this.lines.get(offset);
    const record = line && parseIndexLine(line.text);
    return record && Object.assign(record, { lineOffset: line.offset });
  }

  remove(offset: number): void {
    this.lines.delete(offset);
  }

  /** Those that are left, in the order of their records. */
  *rest(): Generator<IndexLine> {
    for (const offset of Float64Array.from(this.lines.keys()).sort()) {
      const line = this.at(offset);
      if (line) yield line;
    }
  }
}

/** The index of one archive file, which is small enough to have been sorted in memory. */
export interface ArchiveIndex {
  path: string;
  verdict: Verdict;
  lines: IndexLines;
}

/** The first field in which a line and its record differ. */
export function differenceOf(line: IndexLine, capture: RecordedCapture, length: number): string | undefined {
  if (line.url !== capture.url) return "URL";
  if (line.timestamp !== capture.timestamp) return "time";
  if (line.digest !== capture.digest) return "digest";
  if (line.length !== length) return "length";
  if (line.status !== capture.status) return "status";
  if (line.mime !== (capture.mime ?? line.mime)) return "media type";
  return line.key === keyOf(capture.url, line.requestBody) ? undefined : "key";
}

/** `archive` has the length up to which the archive file is read, if it is there. */
export async function readIndex(
  reader: ShardReader,
  manifest: ShardManifest,
  file: JobFile,
  archive: { name: string; length?: number },
): Promise<ArchiveIndex> {
  const lines = new IndexLines();
  const read = (from: JobFile, end = Infinity): Promise<Reading> => {
    let previous = "";
    return reader.read(from, (bytes) =>
      eachLine(bytes, ({ text, offset, ended }) => {
        const line = ended ? parseIndexLine(text) : undefined;
        const report = (message: string): void => reader.report(file.path, offset, message);
        if (!line) return report("this is no index line");
        if (!from.growing && text < previous) report("this line is out of order, so lookups miss it");
        previous = text;
        if (line.offset >= end) return;
        reader.findings.counts.indexLines++;
        if (line.filename !== archive.name) report(`the line of ${line.url} names another file`);
        if (!lines.add(line.offset, { text, offset, ended }))
          report(`the line of ${line.url} has the offset of another line`);
      }),
    );
  };

  const reading = await read(file);
  if (reading.kind === "missing" && file.growing) {
    // It has been closed since the listing. That makes a new file of it, with the lines of later records too.
    const closed = await read({ shard: file.shard, path: closedPathOf(file), length: WHOLE_FILE }, archive.length);
    if (closed.kind !== "missing") return { path: file.path, verdict: "unknown", lines };
  }
  return { path: file.path, verdict: manifest.judge(file, reading), lines };
}
