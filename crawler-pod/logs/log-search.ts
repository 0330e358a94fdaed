import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { z } from "zod";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { TIMED_OUT, within } from "../limits/time-limit.ts";
import type { WholeLog } from "./whole-log.ts";

/** Read and searched in about a millisecond, after which the crawl has its turn. */
const CHUNK_BYTES = 256 << 10;
const CHUNK_LIMIT_MS = 250;
const PROBE_BYTES = 32 << 10;
export const MAX_TAIL = 100_000;

export const logQuerySchema = z.object({
  /** Where an earlier search ended. */
  from: z.coerce.number().int().min(0).optional(),
  /** A time in the logs' form, or the start of one. */
  since: z.string().optional(),
  grep: z.string().max(8192).optional(),
  tail: z.coerce.number().int().min(0).max(MAX_TAIL).optional(),
});

export type LogQuery = z.output<typeof logQuerySchema>;

/** A line, with the indented ones after it. The header of progress-statistics.log is none. */
function entriesIn(bytes: Buffer): string[] {
  const text = bytes.toString().replace(/^ {11}timestamp.*\n/gm, "");
  return text ? text.replace(/\n$/, "").split(/\n(?! )/) : [];
}

/** Where the last entry begins, or with `first` the second. */
function entryStart(bytes: Buffer, first: boolean): number | undefined {
  let at = first ? bytes.indexOf(10) : bytes.lastIndexOf(10, -2);
  while (at > 0 && bytes[at + 1] === 32) at = first ? bytes.indexOf(10, at + 1) : bytes.lastIndexOf(10, at - 1);
  return at < 0 || at + 1 === bytes.length ? undefined : at + 1;
}

async function* chunksOf(log: WholeLog, from: number): AsyncGenerator<Buffer> {
  for (let at = from; at < log.length; at += CHUNK_BYTES) yield await log.read(at, at + CHUNK_BYTES);
}

async function* forwards(chunks: AsyncIterable<Buffer>): AsyncGenerator<string[]> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    // No entry of ours is that long.
    const end = entryStart(bytes, false) ?? (bytes.length > CHUNK_BYTES ? bytes.length : 0);
    rest = bytes.subarray(end);
    yield entriesIn(bytes.subarray(0, end));
  }
  yield entriesIn(rest);
}

async function* backwards(log: WholeLog, from: number): AsyncGenerator<string[]> {
  for (let end = log.length; end > from;) {
    const start = Math.max(from, end - CHUNK_BYTES);
    const bytes = await log.read(start, end);
    const skip = start === from ? 0 : (entryStart(bytes, true) ?? 0);
    yield entriesIn(bytes.subarray(skip));
    end = start + skip;
  }
}

/** The start of an entry before the first of that time, found by halving. */
async function offsetBefore(log: WholeLog, since: string): Promise<number> {
  let low = 0;
  let high = log.length;
  while (high - low > 2 * PROBE_BYTES) {
    const middle = Math.floor((low + high) / 2);
    const bytes = await log.read(middle, middle + PROBE_BYTES);
    const start = entryStart(bytes, true);
    if (start !== undefined && start + 24 <= bytes.length && bytes.toString("latin1", start, start + 24) < since)
      low = middle + start;
    else high = middle;
  }
  return low;
}

/** Keeps the entries that a query asks for. The pattern is a user's and the text a site's, so it has a time limit. */
export function entryFilter({ since, grep }: LogQuery): (entries: string[]) => string[] {
  let pattern: RegExp | undefined;
  try {
    if (grep) pattern = new RegExp(grep.replace(/^\(\?i\)/, ""), grep.startsWith("(?i)") ? "im" : "m");
  } catch (error) {
    throw new InputError(`the pattern: ${messageOf(error)}`);
  }
  return (all) => {
    const entries = since ? all.filter((entry) => entry >= since) : all;
    const found = pattern ? within(CHUNK_LIMIT_MS, () => entries.filter((entry) => pattern.test(entry))) : entries;
    if (found === TIMED_OUT) throw new InputError("the pattern: takes too long on some lines of the log");
    return found;
  };
}

/** Gives pages of entries, some of them empty, in memory that does not grow with the log. */
export async function* searchLog(log: WholeLog, query: LogQuery, gzipped: boolean): AsyncGenerator<string[]> {
  const { since, tail } = query;
  const keep = entryFilter(query);
  // A restore makes a log shorter.
  const from = Math.min(query.from ?? (since ? await offsetBefore(log, since) : 0), log.length);
  if (from === log.length || tail === 0) return;
  const chunks = gzipped
    ? Readable.from(chunksOf(log, from), { highWaterMark: 1 }).compose<Readable>(
        createGunzip({ chunkSize: CHUNK_BYTES }),
      )
    : chunksOf(log, from);
  let last: string[] = [];
  for await (const entries of tail && !gzipped ? backwards(log, from) : forwards(chunks)) {
    const found = keep(entries);
    // Copied, or each would keep the whole of its chunk.
    if (tail) last = (gzipped ? last.concat(structuredClone(found)) : structuredClone(found).concat(last)).slice(-tail);
    yield tail ? [] : found;
    if (!gzipped && last.length === tail) break;
  }
  yield last;
}
