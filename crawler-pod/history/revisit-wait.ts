import type { Settings } from "../../crds/settings.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";

/** How long to wait after a visit, and what to remember of it. `digest` is unset if the visit gave nothing to compare. */
export function afterVisit(
  settings: Settings["revisit"],
  last: CrawlUri["revisit"],
  digest: string | undefined,
): { delay: number; revisit: NonNullable<CrawlUri["revisit"]> } {
  const { initialWait, minWait, maxWait, changedFactor, unchangedFactor, defaultWait } = settings;
  if (digest === undefined) return { delay: defaultWait, revisit: last ?? {} };
  const wanted =
    last?.wait === undefined
      ? initialWait
      : digest === last.digest
        ? last.wait * unchangedFactor
        : last.wait / changedFactor;
  const wait = Math.round(Math.max(minWait, Math.min(wanted, maxWait)));
  return { delay: wait, revisit: { wait, digest } };
}
