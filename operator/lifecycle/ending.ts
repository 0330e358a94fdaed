import type { Ending, ShardReport } from "../../crds/control.ts";
import { failedSeedLines, FETCHED_LATER } from "../../crds/fetched-later.ts";
import { NOTHING_ARCHIVED } from "../../crds/job-status.ts";
import type { FailureGroup } from "../../crds/results.ts";
import { printable } from "../../crds/values/input-error.ts";
import { counted, listCauses, sumCauses, totalOf } from "./causes.ts";
import type { Readiness } from "./conditions.ts";
import { sumCounters } from "./situation.ts";

const LISTED_SEEDS = 10;

const ENDINGS: Record<Ending, string> = {
  Exhausted: "Nothing is left to crawl",
  DocumentLimit: "The crawl has reached limits.documents",
  ByteLimit: "The crawl has reached limits.bytes",
  TimeLimit: "The crawl has reached limits.duration",
  StoppedByUser: "The crawl was stopped by spec.state",
  Abandoned: "The crawl was stopped while a part of its state was missing",
};

/** One shard may have taken back what another has counted. */
function causesIn(reports: ShardReport[], group: FailureGroup): Map<string, number> {
  const sum = sumCauses(reports.map(({ results }) => results?.[group] ?? {}));
  return new Map([...sum].filter(([, count]) => count > 0));
}

function seedRedirectsIn(reports: ShardReport[]): string[] {
  return reports.flatMap(({ results }) => results?.seedRedirects ?? []);
}

/** Whether a crawl had something to get and got none of it. Shards of the first release cannot tell. */
export function archivedNothing(reports: ShardReport[]): boolean {
  if (reports.some(({ results }) => results?.pages !== 0)) return false;
  const { failed, queued } = sumCounters(reports);
  const anyFailed =
    failed > 0 || causesIn(reports, "seedFailures").size > 0 || causesIn(reports, "serverErrors").size > 0;
  return anyFailed || queued > 0 || seedRedirectsIn(reports).length > 0;
}

/** How many seeds and URIs have failed, and why. */
function failuresOf(reports: ShardReport[]): string[] {
  const seeds = causesIn(reports, "seedFailures");
  const errors = causesIn(reports, "serverErrors");
  const causes = causesIn(reports, "failures");
  const failed = sumCounters(reports).failed - (causes.get(FETCHED_LATER) ?? 0);
  causes.delete(FETCHED_LATER);
  const parked = totalOf(sumCauses(reports.map(({ health }) => health?.parked ?? {})));
  const unrendered = totalOf(sumCauses(reports.map(({ results }) => results?.renderFaults ?? {})));
  return [
    seeds.size > 0 && `${counted(totalOf(seeds), "seed")} failed: ${listCauses(seeds)}`,
    failed > 0 && `${counted(failed, "URI")} failed: ${listCauses(causes, failed)}`,
    errors.size > 0 &&
      `${counted(totalOf(errors), "URI")} failed with an error page, which is archived: ${listCauses(errors)}`,
    unrendered > 0 && `${counted(unrendered, "page")} could not be rendered whole: see render.log`,
    parked > 0 && `${counted(parked, "host")} stayed parked`,
  ].filter((part) => part !== false);
}

/** How a job has ended. There are no reports if its state is missing in part. */
export function readinessAtEnd(ending: Ending, failed: boolean, reports: ShardReport[] = []): Readiness {
  if (ending === "Abandoned") return { kind: "stalled", reason: ending, message: ENDINGS[ending] };
  const message = (...parts: string[]): string => printable(parts.join(". "), 8000);
  if (!failed) return { kind: "complete", reason: ending, message: message(ENDINGS[ending], ...failuresOf(reports)) };

  const lines = [...failedSeedLines(reports), ...seedRedirectsIn(reports)];
  const seeds = [...new Set(lines)].slice(0, LISTED_SEEDS);
  const limit = ending === "Exhausted" ? [] : [ENDINGS[ending]];
  const each = seeds.map(
    (line) =>
      `S${printable(line, 500)
        .slice(1)
        .replace(/\. It will be tried again$/, "")}`,
  );
  return {
    kind: "stalled",
    reason: NOTHING_ARCHIVED,
    message: message("No page was archived", ...limit, ...failuresOf(reports), ...each),
  };
}
