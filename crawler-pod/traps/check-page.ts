import type { Settings } from "../../crds/settings.ts";
import type { TrapProbe } from "../uri/crawl-uri.ts";
import { catchAllTrap, checkCatchAll } from "./catch-all.ts";
import { type EmptyPage, featuresOf, type PageFeatures } from "./empty-page.ts";
import { checkGrowingQueries } from "./growing-query.ts";
import type { LinkingPage } from "./linking-page.ts";
import { checkSeries, type SeriesPage, seriesTrap } from "./series.ts";
import { Step } from "./url-shape.ts";

/** The checks that are on for a page, with what its host has shown so far. */
export type TrapChecks = Settings["traps"] & { emptyPage?: EmptyPage };

/** What a page has shown, for its host's records. */
export interface TrapSigns {
  /** The name of the trap, if it may be the page that the server gives for every path. */
  catchAll?: string;
  series?: SeriesPage;
  /** Set for a probe that has met the trap. */
  confirmed?: { sample?: PageFeatures };
}

function checkProbe(page: LinkingPage, { trap, step }: TrapProbe): TrapSigns {
  if (!step) return catchAllTrap(page) === trap ? { confirmed: {} } : {};
  const urls = page.links.map(({ url }) => url);
  const direction = new Step(...step);
  const leadsOn = urls.some((url) => seriesTrap(url) === trap && direction.leadsOn(page.uri.url, url));
  return leadsOn ? { confirmed: { sample: featuresOf(page.phrases(), urls) } } : {};
}

/** Marks the page's suspect links, and gives each what it needs to be checked in its turn. */
export function checkPage(page: LinkingPage, checks: TrapChecks): TrapSigns | undefined {
  const probe = page.uri.lineage?.probe;
  if (probe) return checkProbe(page, probe);
  if (checks.growingQueries) checkGrowingQueries(page);
  const series = checks.similarPages ? checkSeries(page, checks.emptyPage) : undefined;
  const catchAll = checks.catchAll ? checkCatchAll(page) : undefined;
  return (series ?? catchAll ?? page.uri.tentative) ? { series, catchAll } : undefined;
}
