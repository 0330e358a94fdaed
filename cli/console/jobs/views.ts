// Cuts what a job has down to what a page can show.
import { parseProgressLine, type ProgressFigures } from "../../../crawler-pod/logs/progress-line.ts";
import type { Rows } from "../../../crawler-pod/reports/report-source.ts";
import type { Job } from "../../job/job.ts";
import { JobLog } from "../../job/job-log.ts";
import { jobReportSource } from "../../job/job-reports.ts";
import { begunStatus } from "../../job/job-status.ts";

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
  let kept: string[] = [];
  let stride = 1;
  let seen = 0;
  let last: string | undefined;
  for await (const page of new JobLog(job, "progress-statistics").search({}, signal)) {
    for (const line of page) {
      if (seen++ % stride === 0) kept.push(line);
      if (kept.length > MAX_POINTS) {
        kept = kept.filter((_, index) => index % 2 === 0);
        stride *= 2;
      }
      last = line;
    }
  }
  return [...kept, ...(last && last !== kept.at(-1) ? [last] : [])].map(parseProgressLine);
}

type ListedKind = "hosts" | "seeds";

/** Rows of a higher rank come first, and those of one rank by name. */
const ORDERS: {
  [K in ListedKind]: { nameOf: (row: Rows[K]) => string; rank: (row: Rows[K], sort: string) => number };
} = {
  hosts: { nameOf: ({ host }) => host, rank: (row, sort) => Number(Reflect.get(row, sort)) || 0 },
  seeds: {
    nameOf: ({ seed }) => seed,
    // Seeds that failed come first.
    rank: ({ status }, sort) =>
      sort === "status" ? Number(status < 0 || status >= 400) * 2 + Number(status === 0) : 0,
  },
};

/** Holds no more rows than lie before the page's end. */
export async function rowPage<K extends ListedKind>(
  job: Job,
  kind: K,
  { contains, sort, offset }: RowQuery,
  signal: AbortSignal,
): Promise<RowPage<Rows[K]>> {
  const { nameOf, rank } = ORDERS[kind];
  const best = (rows: Rows[K][]): Rows[K][] =>
    rows.sort((a, b) => rank(b, sort) - rank(a, sort) || (nameOf(a) < nameOf(b) ? -1 : 1)).slice(0, offset + PAGE_ROWS);
  let rows: Rows[K][] = [];
  let total = 0;
  for await (const page of jobReportSource(job, await begunStatus(job)).rows(kind)) {
    signal.throwIfAborted();
    const found = page.filter((row) => nameOf(row).includes(contains));
    total += found.length;
    rows.push(...found);
    if (rows.length > 4 * (offset + PAGE_ROWS)) rows = best(rows);
  }
  return { total, rows: best(rows).slice(offset) };
}
