// Cuts what a job has down to what a page can show.
import { parseProgressLine, type ProgressFigures } from "../../crawler-pod/logs/progress-line.ts";
import type { Rows } from "../../crawler-pod/reports/report-source.ts";
import type { Job } from "../job/job.ts";
import { JobLog } from "../job/job-log.ts";
import { begunStatus, jobFacts } from "../job/job-reports.ts";

const MAX_POINTS = 400;
const PAGE_ROWS = 50;

export interface RowQuery {
  contains: string;
  /** A field of the rows. Numbers fall and names rise. */
  sort: string;
  offset: number;
}

export interface RowPage<T> {
  total: number;
  rows: T[];
}

/** Evenly spread over the whole crawl, and ending with the last line. */
export async function progressSeries(job: Job, signal: AbortSignal): Promise<ProgressFigures[]> {
  let [kept, stride, seen, last]: [string[], number, number, string?] = [[], 1, 0];
  for await (const page of new JobLog(job, "progress-statistics").search({}, signal)) {
    for (const line of page) {
      if (seen++ % stride === 0) kept.push(line);
      if (kept.length > MAX_POINTS) {
        kept = kept.filter((_, index) => index % 2 === 0);
        stride = stride * 2;
      }
      last = line;
    }
  }
  return [...kept, ...(last && last !== kept.at(-1) ? [last] : [])].map(parseProgressLine);
}

/** Holds no more rows than lie before the page's end. */
export async function rowPage<K extends "hosts" | "seeds">(
  job: Job,
  kind: K,
  { contains, sort, offset }: RowQuery,
  signal: AbortSignal,
): Promise<RowPage<Rows[K]>> {
  const nameOf = (row: Rows["hosts" | "seeds"]): string => ("seed" in row ? row.seed : row.host);
  // Seeds that failed come first.
  const rank = (row: Rows[K]): number =>
    "seed" in row
      ? sort === "status"
        ? Number(row.status < 0 || row.status >= 400) * 2 + Number(row.status === 0)
        : 0
      : Number(Reflect.get(row, sort)) || 0;
  const best = (rows: Rows[K][]): Rows[K][] =>
    rows.sort((a, b) => rank(b) - rank(a) || (nameOf(a) < nameOf(b) ? -1 : 1)).slice(0, offset + PAGE_ROWS);
  let [rows, total]: [Rows[K][], number] = [[], 0];
  for await (const page of jobFacts(job, await begunStatus(job)).rows(kind)) {
    signal.throwIfAborted();
    const found = page.filter((row) => nameOf(row).includes(contains));
    total += found.length;
    rows.push(...found);
    if (rows.length > 4 * (offset + PAGE_ROWS)) rows = best(rows);
  }
  return { total, rows: best(rows).slice(offset) };
}
