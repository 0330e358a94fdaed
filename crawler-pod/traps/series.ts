// Pages that lead from one to the next: a paged listing, which is followed to its end, or a calendar, which has none.
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { type EmptyPage, featuresOf, isEmpty } from "./empty-page.ts";
import { type LinkingPage, mayBePage } from "./linking-page.ts";
import { hashOf } from "./page-text.ts";
import { shapeOf, Step } from "./url-shape.ts";

/** A series is looked at from this step on. Most never get so far. */
const FIRST_STEPS = 3;
/** Beyond this its steps count as hops again, so that it ends even if no probe has shown it to be endless. */
const MAX_PAGING_HOPS = 100_000;
/** So do steps to dates further ahead than this many years. */
const MAX_YEARS_AHEAD = 2;
/** A series is cut after 100 empty days in a row, or 25 empty pages of any other kind, such as months. */
const EMPTY = { most: 100, day: 1, other: 4 };

/** What a page tells of its series. */
export interface SeriesPage {
  trap: string;
  /** How many steps have led to it, and the last of them. */
  steps: number;
  step?: [from: string, to: string];
  /** Unset unless the series is known to be endless. */
  empty?: boolean;
}

export function seriesTrap(url: string): string | undefined {
  const shape = shapeOf(url);
  return shape && `series ${shape}`;
}

function isPaging({ uri }: LinkingPage, child: CrawlUri, hasChanged: boolean): boolean {
  if ((uri.pagingHops ?? 0) >= MAX_PAGING_HOPS) return false;
  const { year } = new Step(uri.url, child.url);
  return year === undefined ? hasChanged : year <= new Date().getUTCFullYear() + MAX_YEARS_AHEAD;
}

function markSteps(page: LinkingPage, trap: string, next: CrawlUri[]): void {
  const { steps = 0, ...before } = page.uri.lineage ?? {};
  const exitsOf = (): string[] => page.links.map(({ url }) => url).filter((url) => seriesTrap(url) !== trap);
  const isLookedAt = steps >= FIRST_STEPS && next.length > 0;
  const own = isLookedAt ? { text: hashOf(page.phrases()), exits: hashOf(exitsOf()) } : {};
  const hasChanged = own.text !== before.text || own.exits !== before.exits;
  for (const child of next) {
    child.lineage = { ...own, steps: steps + 1 };
    const isFree = isLookedAt && before.text !== undefined && isPaging(page, child, hasChanged);
    if (isFree) child.pagingHops = (page.uri.pagingHops ?? 0) + 1;
  }
}

function markEmptyRun({ uri }: LinkingPage, trap: string, children: CrawlUri[]): void {
  const isDaily = uri.via !== undefined && new Step(uri.via, uri.url).isDaily;
  const empty = (uri.lineage?.empty ?? 0) + (isDaily ? EMPTY.day : EMPTY.other);
  for (const child of children) {
    child.lineage = { ...child.lineage, empty };
    child.tentative = { kind: "similarPages", trap: empty < EMPTY.most ? trap : undefined };
  }
}

/** `emptyPage` is given once probes have shown that the page's series is endless. */
export function checkSeries(page: LinkingPage, emptyPage: EmptyPage | undefined): SeriesPage | undefined {
  const { uri } = page;
  const trap = seriesTrap(uri.url);
  if (trap === undefined) return undefined;
  const children = page.children.filter(mayBePage);
  const next = children.filter(({ url }) => url !== uri.url && seriesTrap(url) === trap);
  markSteps(page, trap, next);

  const urls = (): string[] => page.links.map(({ url }) => url);
  const empty = emptyPage && isEmpty(featuresOf(page.phrases(), urls()), emptyPage);
  const inherited = uri.lineage?.empty;
  if (empty) markEmptyRun(page, trap, children);
  else if (empty === false) for (const child of next) child.lineage = { ...child.lineage, empty: 0 };
  // A calendar's months also reach each other by way of their days.
  else if (inherited) for (const child of children) child.lineage = { ...child.lineage, empty: inherited };

  const steps = uri.lineage?.steps ?? 0;
  const isStep = steps >= FIRST_STEPS && uri.via !== undefined && seriesTrap(uri.via) === trap;
  if (!isStep && empty === undefined) return undefined;
  return { trap, steps, step: isStep ? [uri.via ?? "", uri.url] : undefined, empty };
}
