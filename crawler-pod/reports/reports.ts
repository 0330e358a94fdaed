import { printable } from "../../crds/values/input-error.ts";
import { formatDuration } from "../../crds/values/units.ts";
import { rowsIn } from "../stats/breakdown.ts";
import { Status } from "../uri/status-codes.ts";
import { type About, crawlFigures, crawlReportLines } from "./crawl-report.ts";
import { depthsOf, sumLoads } from "./load.ts";
import { RENDER_REPORT_HEADER, renderReportLine } from "./render-report.ts";
import type { ReportSource, Rows } from "./report-source.ts";

/** A report for programs, and in Heritrix's form. */
export interface Report {
  data: unknown;
  lines: () => Iterable<string>;
}

export interface ReportKind {
  file: string;
  make: (reportSource: ReportSource, about: About) => Promise<Report>;
}

function table<T>(header: string, rows: T[], lineOf: (row: T) => string): Report {
  return {
    data: rows,
    *lines() {
      yield header;
      for (const row of rows) yield lineOf(row);
    },
  };
}

async function allRows<K extends keyof Rows>(
  reportSource: ReportSource,
  kind: K,
  keep: (row: Rows[K]) => boolean = () => true,
): Promise<Rows[K][]> {
  const rows: Rows[K][] = [];
  for await (const page of reportSource.rows(kind)) rows.push(...page.filter(keep));
  return rows;
}

function byName(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

async function seeds(reportSource: ReportSource): Promise<Report> {
  const rows = (await allRows(reportSource, "seeds")).sort(
    (a, b) => Number(a.status > 0) - Number(b.status > 0) || byName(a.seed, b.seed),
  );
  return table(
    "[code] [status] [seed] [redirect]",
    rows,
    ({ status, seed, redirect }) =>
      `${status} ${status > 0 ? "CRAWLED" : "NOTCRAWLED"} ${seed}${redirect ? ` ${redirect}` : ""}`,
  );
}

async function hosts(reportSource: ReportSource): Promise<Report> {
  const rows = await allRows(reportSource, "hosts");
  const [urls, bytes] = (await reportSource.summary()).totals.breakdown[`status ${Status.DnsSuccess}`] ?? [0, 0];
  const none = {
    robots: 0,
    queued: 0,
    duplicates: 0,
    duplicateBytes: 0,
    notModified: 0,
    notModifiedBytes: 0,
    last: 0,
    notBefore: 0,
  };
  if (urls > 0) rows.push({ host: "dns:", urls, bytes, ...none });
  return table(
    "[#urls] [#bytes] [host] [#robots] [#remaining] [#novel-urls] [#novel-bytes] [#dup-by-hash-urls] [#dup-by-hash-bytes] [#not-modified-urls] [#not-modified-bytes]",
    rows.sort((a, b) => b.urls - a.urls || byName(a.host, b.host)),
    (row) => {
      const novel = [row.urls - row.duplicates - row.notModified, row.bytes - row.duplicateBytes];
      const saved = [row.duplicates, row.duplicateBytes, row.notModified, row.notModifiedBytes];
      return `${[row.urls, row.bytes, row.host, row.robots, row.queued, ...novel, ...saved].join(" ")} `;
    },
  );
}

async function mimetype(reportSource: ReportSource): Promise<Report> {
  const rows = rowsIn((await reportSource.summary()).totals.breakdown, "type").map(({ name, uris, amount }) => ({
    type: name,
    urls: uris,
    bytes: amount,
  }));
  return table("[#urls] [#bytes] [mime-types]", rows, ({ urls, bytes, type }) => `${urls} ${bytes} ${type}`);
}

async function responsecode(reportSource: ReportSource): Promise<Report> {
  const rows = rowsIn((await reportSource.summary()).totals.breakdown, "status").map(({ name, uris }) => ({
    status: Number(name),
    urls: uris,
  }));
  return table(
    "[#urls] [rescode]",
    rows.filter(({ status }) => status > 0),
    ({ urls, status }) => `${urls} ${status}`,
  );
}

async function source(reportSource: ReportSource): Promise<Report> {
  const rows = (await allRows(reportSource, "sources")).sort(
    (a, b) => byName(a.source, b.source) || b.urls - a.urls || byName(a.host, b.host),
  );
  const header =
    rows.length > 0 ? "[source] [host] [#urls]" : "No source tag information. (Is 'sourceTagSeeds' enabled?)";
  return table(header, rows, (row) => `${row.source} ${row.host} ${row.urls}`);
}

const AMOUNTS: Record<string, string> = { fetch: "bytes", extract: "links", output: "bytes" };

async function processors(reportSource: ReportSource, { name: job }: About): Promise<Report> {
  const stages = [...Object.keys(AMOUNTS), "browser", "plugin"];
  const stageOf = (name: string): string => name.split(".", 1)[0] ?? "";
  const rows = rowsIn((await reportSource.summary()).totals.breakdown, "processor")
    .sort((a, b) => stages.indexOf(stageOf(a.name)) - stages.indexOf(stageOf(b.name)))
    .map(({ name, uris, amount }) => ({ processor: name, uris, unit: AMOUNTS[stageOf(name)], amount }));
  const header = `Processors report\n  Job being crawled:    ${job}\n  Number of Processors: ${rows.length}`;
  return table(
    header,
    rows,
    ({ processor, uris, unit, amount }) =>
      `\nProcessor: ${processor}\n  ${uris} URIs${unit ? `, ${amount} ${unit}` : ""}`,
  );
}

async function frontier(reportSource: ReportSource): Promise<Report> {
  const {
    totals: { counters },
    load = sumLoads([]),
  } = await reportSource.summary();
  const queues = (await allRows(reportSource, "hosts", ({ queued }) => queued > 0))
    .map(({ host, queued, notBefore, backOff, parked }) => ({ host, queued, notBefore, backOff, parked }))
    .sort((a, b) => b.queued - a.queued || byName(a.host, b.host));
  const figures = {
    discovered: counters.discovered,
    queued: counters.queued,
    scheduled: counters.scheduled,
    finished: counters.discovered - counters.queued,
    "queues with URIs": queues.length,
    "queues in process": load.fetches.length,
    "queues ready": load.ready,
    "queues snoozed": load.resting,
    "queues inactive": load.inLine,
    "queues parked": queues.filter(({ parked }) => parked).length,
    "congestion ratio": Number(depthsOf(load, counters.queued).congestion.toFixed(2)),
    "deepest queue": queues[0]?.queued ?? 0,
    "average depth": Math.round(counters.queued / Math.max(1, queues.length)),
  };
  const header = [
    ...Object.entries(figures).map((pair) => pair.join(": ")),
    "",
    "[#queued] [host] [not-before] [cause]",
  ];
  const now = Date.now();
  const { lines } = table(header.join("\n"), queues, ({ queued, host, notBefore, backOff, parked }) => {
    const since = parked ? `parked since ${new Date(parked.since).toISOString()}: ` : "";
    return `${queued} ${host} ${notBefore > now ? new Date(notBefore).toISOString() : "-"} ${since}${printable(backOff ?? "-")}`;
  });
  return { data: { ...figures, queues }, lines };
}

async function fetches(reportSource: ReportSource): Promise<Report> {
  const now = Date.now();
  const { fetches: all = [], renders = [] } = (await reportSource.summary()).load ?? {};
  return table(
    "[thread] [time] [step] [uri]",
    [...all, ...renders],
    ({ slot, since, step, url }) =>
      `#${String(slot).padStart(3, "0")} ${formatDuration(Math.max(0, now - since))} ${step} ${url}`,
  );
}

/** Shards of a release with no browser have no such rows to ask for. */
async function render(reportSource: ReportSource): Promise<Report> {
  const { breakdown } = (await reportSource.summary()).totals;
  const rows = breakdown["processor browser.page"] ? await allRows(reportSource, "pageKinds") : [];
  rows.sort((a, b) => byName(a.site, b.site) || b.pages - a.pages || byName(a.kind, b.kind));
  return table(RENDER_REPORT_HEADER, rows, renderReportLine);
}

async function crawl(reportSource: ReportSource, about: About): Promise<Report> {
  const figures = await crawlFigures(reportSource, about);
  return { data: figures, lines: () => crawlReportLines(figures) };
}

/** By the names that `trawl report` takes. */
export const REPORTS: Record<string, ReportKind> = {
  crawl: { file: "crawl-report.txt", make: crawl },
  seeds: { file: "seeds-report.txt", make: seeds },
  hosts: { file: "hosts-report.txt", make: hosts },
  mimetype: { file: "mimetype-report.txt", make: mimetype },
  responsecode: { file: "responsecode-report.txt", make: responsecode },
  source: { file: "source-report.txt", make: source },
  processors: { file: "processors-report.txt", make: processors },
  render: { file: "render-report.txt", make: render },
  frontier: { file: "frontier-summary-report.txt", make: frontier },
  fetches: { file: "threads-report.txt", make: fetches },
};
