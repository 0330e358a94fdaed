import { setImmediate as nextTurn } from "node:timers/promises";
import { mergeSorted } from "./merge-sorted.ts";

const LF = 10;
const PROBE_BYTES = 1 << 10;
const MIN_BLOCK_BYTES = 4 << 10;
const MAX_BLOCK_BYTES = 256 << 10;
/** What the blocks of all indexes may take together, unless there are thousands. */
const MEMORY_BYTES = 16 << 20;
const MAX_LINE_BYTES = 1 << 20;
/** Reads are synchronous, since a search makes thousands of small ones. The crawl gets the thread back this often. */
const SLICE_MS = 10;

/** A revisit's line does not tell its media type, so it may be a page too. */
const MAY_BE_PAGE = /"mime":"(text\/html|application\/xhtml\+xml|warc\/revisit)","status":"200"/i;

export interface IndexQuery {
  /** What the lines begin with. */
  prefix: string;
  /** Lines that sort before this are left out. */
  from?: string;
  /** Text that the lines have somewhere, in any letter case. */
  contains?: string;
  only?: "pages";
}

export interface IndexBytes {
  length: number;
  read(position: number, length: number): Buffer;
}

/** CDXJ lines in their order. It is opened for each use, so that any number of them can be searched at once. */
export interface SortedIndex {
  name: string;
  use<T>(work: (bytes: IndexBytes) => T): T;
}

export function indexOfLines(name: string, lines: string[]): SortedIndex {
  const bytes = Buffer.from(lines.length > 0 ? `${lines.toSorted().join("\n")}\n` : "");
  const read = (position: number, length: number): Buffer => bytes.subarray(position, position + length);
  return { name, use: (work) => work({ length: bytes.length, read }) };
}

/** The whole lines with a prefix, from an index that is not sorted yet. */
export function linesWithPrefix(bytes: Buffer, prefix: string): string[] {
  const wanted = Buffer.from(`\n${prefix}`);
  const next = (from: number): number => bytes.indexOf(wanted, from) + 1 || bytes.length;
  const lines: string[] = [];
  let start = bytes.toString("utf8", 0, wanted.length - 1) === prefix ? 0 : next(0);
  for (let end = bytes.indexOf(LF, start); end >= 0; end = bytes.indexOf(LF, start)) {
    lines.push(bytes.toString("utf8", start, end));
    start = next(end);
  }
  return lines;
}

/** Reads at least `length` bytes, and more until they are `enough` or the index ends. */
function readUntil(index: IndexBytes, position: number, length: number, enough: (bytes: Buffer) => boolean): Buffer {
  for (let wanted = length; wanted <= MAX_LINE_BYTES; wanted *= 2) {
    const bytes = index.read(position, wanted);
    if (bytes.length < wanted || enough(bytes)) return bytes;
  }
  throw new Error(`its line at offset ${position} has no end`);
}

/** The start of a line shortly before the first that does not sort before `target`. */
function bisect(index: IndexBytes, target: string): number {
  let low = 0;
  let high = target ? index.length : 0;
  while (high - low > MIN_BLOCK_BYTES / 2) {
    const middle = Math.floor((low + high) / 2);
    const bytes = readUntil(index, middle, PROBE_BYTES, (read) => read.subarray(0, -target.length).includes(LF));
    const start = bytes.indexOf(LF) + 1;
    const opening = start > 0 ? bytes.toString("utf8", start, start + target.length) : "";
    if (opening && opening < target) low = middle + start;
    else high = middle;
  }
  return low;
}

type InTurn = <T>(work: () => T) => Promise<T>;

function takingTurns(): InTurn {
  let last: Promise<unknown> = Promise.resolve();
  let sliceEnd = performance.now() + SLICE_MS;
  return (work) => {
    const result = last.then(async () => {
      if (performance.now() > sliceEnd) {
        await nextTurn();
        sliceEnd = performance.now() + SLICE_MS;
      }
      return work();
    });
    last = result;
    return result;
  };
}

async function* search(
  index: SortedIndex,
  { prefix, from = "", contains = "", only }: IndexQuery,
  maxBlock: number,
  inTurn: InTurn,
): AsyncGenerator<string[]> {
  const first = from > prefix ? from : prefix;
  const text = contains.toLowerCase();
  const passes = (lines: string): boolean =>
    (!text || lines.toLowerCase().includes(text)) && (!only || MAY_BE_PAGE.test(lines));
  let position: number | undefined;
  let size = MIN_BLOCK_BYTES;

  const readBlock = (bytes: IndexBytes): { lines: string[]; isLast: boolean } => {
    position ??= bisect(bytes, first);
    const read = readUntil(bytes, position, size, (some) => some.includes(LF));
    const end = read.lastIndexOf(LF) + 1;
    const block = read.toString("utf8", 0, Math.max(0, end - 1));
    const lastLine = block.slice(block.lastIndexOf("\n") + 1);
    position += end;
    size = Math.min(2 * size, maxBlock);
    const lines = passes(block) ? block.split("\n") : [];
    return {
      lines: lines.filter((line) => line && line >= first && line.startsWith(prefix) && passes(line)),
      isLast: end === 0 || position >= bytes.length || (lastLine > prefix && !lastLine.startsWith(prefix)),
    };
  };
  const readNamed = (): ReturnType<typeof readBlock> => {
    try {
      return index.use(readBlock);
    } catch (error) {
      throw new Error(`cannot read the index ${index.name}: ${(error as Error).message}`, { cause: error });
    }
  };

  for (;;) {
    const { lines, isLast } = await inTurn(readNamed);
    if (lines.length > 0 || !isLast) yield lines;
    if (isLast) return;
  }
}

/** The lines that answer a query, in order, found by a binary search in each index. */
export function searchIndexes(indexes: SortedIndex[], query: IndexQuery): AsyncGenerator<string[]> {
  const maxBlock = Math.min(MAX_BLOCK_BYTES, Math.max(MIN_BLOCK_BYTES, Math.floor(MEMORY_BYTES / indexes.length)));
  const inTurn = takingTurns();
  return mergeSorted(
    indexes.map((index) => search(index, query, maxBlock, inTurn)),
    (line) => line,
  );
}
