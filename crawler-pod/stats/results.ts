import { FETCHED_LATER } from "../../crds/fetched-later.ts";
import type { Results } from "../../crds/results.ts";
import { mergeTraps } from "../../crds/trap-reports.ts";
import { type Breakdown, rowsIn } from "./breakdown.ts";
import { addCount, type CauseCounts, countCause } from "./causes.ts";

const MAX_SEED_REDIRECTS = 10;

export function emptyResults(): Results {
  return { pages: 0, failures: {}, serverErrors: {}, seedFailures: {}, seedRedirects: [] };
}

/** For totals that were stored without results. Any reply may have been a page. */
export function resultsFrom(breakdown: Breakdown): Results {
  const replies = rowsIn(breakdown, "status").filter(({ name }) => Number(name) >= 100);
  return { ...emptyResults(), pages: replies.reduce((sum, { uris }) => sum + uris, 0) };
}

function addCounts(sum: CauseCounts, more: CauseCounts): void {
  for (const [cause, count] of Object.entries(more)) {
    if (count < 0 || cause === FETCHED_LATER) addCount(sum, cause, count);
    else countCause(sum, cause, count);
  }
}

/** They are only shown if the crawl gets no page, so none is added once it has one. */
export function addSeedRedirects(sum: Results, lines: string[]): void {
  if (sum.pages === 0) sum.seedRedirects = [...new Set([...sum.seedRedirects, ...lines])].slice(0, MAX_SEED_REDIRECTS);
}

export function addResults(sum: Results, more: Results): void {
  sum.pages += more.pages;
  if (more.rendered) sum.rendered = (sum.rendered ?? 0) + more.rendered;
  if (more.renderFaults) {
    sum.renderFaults ??= {};
    addCounts(sum.renderFaults, more.renderFaults);
  }
  if (more.traps) sum.traps = mergeTraps([...(sum.traps ?? []), ...more.traps]);
  addSeedRedirects(sum, more.seedRedirects);
  for (const name of ["failures", "serverErrors", "seedFailures"] as const) addCounts(sum[name], more[name]);
}
