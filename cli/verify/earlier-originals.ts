// Finds the originals of revisits in an earlier crawl, and reads them: an index line alone does not show that one is there.
import { indexKey } from "../../crawler-pod/archive/cdxj.ts";
import { ArchiveDamage, readRecords } from "../../crawler-pod/archive/read-records.ts";
import { archivePathOf } from "../../crawler-pod/storage/layout.ts";
import type { JobIndex } from "../archive/job-index.ts";
import { checkRecord } from "./check-record.ts";
import type { Findings } from "./findings.ts";
import { type FingerprintTable, NumberList } from "./fingerprints.ts";
import { originalFingerprint } from "./revisits.ts";
import { isMissing, type Watching } from "./shard-reader.ts";

/** A shorter way to the next original is read rather than asked for anew. */
const MAX_GAP_BYTES = 1 << 20;
const FOUND = 1;

interface Place {
  offset: number;
  length: number;
  fingerprint: number;
}

interface FileOfOriginals {
  shard: number;
  name: string;
  /** The three numbers of each place. */
  places: NumberList;
}

/** Records that lie close together, in the order of their file. */
function runsOf({ places: { all } }: FileOfOriginals): Place[][] {
  const places = Array.from({ length: all.length / 3 }, (_, n) => {
    const [offset = 0, length = 0, fingerprint = 0] = all.subarray(3 * n);
    return { offset, length, fingerprint };
  });
  const runs: Place[][] = [];
  let end = -Infinity;
  for (const place of places.sort((a, b) => a.offset - b.offset)) {
    if (place.offset - end > MAX_GAP_BYTES) runs.push([]);
    runs.at(-1)?.push(place);
    end = place.offset + place.length;
  }
  return runs;
}

/** Calls back for each place that does not hold its original. */
async function checkRun(
  { files }: JobIndex,
  { shard, name }: FileOfOriginals,
  run: Place[],
  onFault: (offset: number, problem: string) => void,
  onBytes: (length: number) => void,
): Promise<void> {
  const unread = new Map(run.map((place) => [place.offset, place.fingerprint]));
  const start = run[0]?.offset ?? 0;
  const end = run.reduce((last, { offset, length }) => Math.max(last, offset + length), 0);
  const onDamage = ({ offset, problem }: ArchiveDamage): void => {
    if (unread.delete(offset)) onFault(offset, problem);
  };
  const bytes = await files.openRange(shard, name, { offset: start, length: end - start });
  for await (const record of readRecords(bytes, { start, compressed: name.endsWith(".gz"), onDamage })) {
    const { offset } = record;
    if (!unread.has(offset)) continue;
    try {
      const { capture, length, problem } = await checkRecord(record);
      const found = capture && originalFingerprint(indexKey(capture.url), capture.digest);
      if (problem ?? found !== unread.get(offset)) onFault(offset, problem ?? "a record is not the one in its index");
      unread.delete(offset);
      onBytes(length);
    } catch (error) {
      // It comes to onDamage too.
      if (!(error instanceof ArchiveDamage)) throw error;
    }
  }
  for (const offset of unread.keys()) onFault(offset, "no record begins here");
}

/** Flags the revisits in `wanted` whose originals the crawl has, and gives their number. */
export async function claimOriginals(
  index: JobIndex,
  wanted: FingerprintTable,
  findings: Findings,
  { signal, onProgress }: Watching,
): Promise<number> {
  const files = new Map<string, FileOfOriginals>();
  let claimed = 0;
  for await (const page of index.search({ prefix: "" })) {
    signal?.throwIfAborted();
    for (const { revisit, key, digest, shard, filename: name, offset, length } of page) {
      const fingerprint = originalFingerprint(key, digest);
      const revisits = revisit || !archivePathOf(name) ? 0 : wanted.claimAll(fingerprint, FOUND);
      if (revisits === 0) continue;
      const path = `shard-${shard}/${archivePathOf(name)}`;
      const file = files.get(path) ?? { shard, name, places: new NumberList() };
      files.set(path, file);
      for (const number of [offset, length, fingerprint]) file.places.push(number);
      findings.totalBytes += length;
      claimed += revisits;
    }
  }

  const crawl = index.files.job.name;
  const onBytes = (length: number): void => {
    signal?.throwIfAborted();
    findings.counts.bytes += length;
    onProgress?.(findings.progress);
  };
  for (const [path, file] of files) {
    const onFault = (offset: number, problem: string): void =>
      findings.add({ crawl, file: path, offset, message: `${problem}, and a revisit needs it as its original` });
    try {
      for (const run of runsOf(file)) await checkRun(index, file, run, onFault, onBytes);
    } catch (error) {
      if (!isMissing(error)) throw error;
      findings.add({ crawl, file: path, message: "is missing, and has the originals of revisits" });
    }
  }
  return claimed;
}
