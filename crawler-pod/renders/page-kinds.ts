// What Auto decides for each kind of page on a site, and why.
import { NO_SCRIPTS } from "../extract/page-kind.ts";
import { type HostKeys, KINDS } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { urlKey } from "../storage/url-key.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { originOf } from "../uri/url-parts.ts";

const SKIPPED = "S";

/** The kind of a site's routes. */
export const ROUTES = "routes";

/** The first pages of a kind are rendered. */
const SAMPLES = 2;
/** A kind that has needed a browser is rendered until so many pages in a row have not. */
const PATIENCE = 20;
/** Of the pages that would be skipped, one in so many is rendered all the same. */
const SPOT_CHECK = 50;
/** So many skipped pages come back with each render that finds something. */
const RECALLED = 1000;

export interface KindRecord {
  site: string;
  kind: string;
  example: string;
  scripts: number;
  /** Under Always nothing is decided. */
  always?: true;
  pages: number;
  rendered: number;
  /** Renders in which the browser found what the extractors had not, and the first such thing. */
  fruitful: number;
  found?: string;
  /** Renders in a row in which it did not. */
  barren: number;
  /** The pages that are kept in case the kind turns out to need a browser. */
  skipped: number;
}

export function needsBrowser({ fruitful, barren }: KindRecord): boolean {
  return fruitful > 0 && barren < PATIENCE;
}

/** For the report. */
export function decisionOn(record: KindRecord): { renders: boolean; why: string } {
  const { kind, always, rendered, fruitful, found, barren } = record;
  if (always) return { renders: true, why: "browser.render is Always" };
  if (kind === ROUTES) return { renders: true, why: "only a browser can show a route" };
  if (kind === NO_SCRIPTS) return { renders: false, why: "it has no scripts" };
  if (needsBrowser(record)) return { renders: true, why: `only the browser found ${found}` };
  if (rendered === 0) return { renders: false, why: "no sample has been rendered yet" };
  const which = fruitful > 0 ? `the last ${barren}` : rendered;
  return { renders: false, why: `the browser found nothing more in ${which} of them` };
}

export class PageKinds {
  private readonly store: Store;
  private readonly keys: HostKeys;

  constructor(store: Store, keys: HostKeys) {
    this.store = store;
    this.keys = keys;
  }

  get(url: string, kind: string): KindRecord | undefined {
    return this.store.get(this.keyOf(url, kind));
  }

  /** Counts a page. Says why Auto renders it, if it does. */
  meet(url: string, kind: string, scripts: number, always: boolean): "needed" | "sample" | undefined {
    const counts = { pages: 0, rendered: 0, fruitful: 0, barren: 0, skipped: 0 };
    const record = this.get(url, kind) ?? { site: originOf(url), kind, example: url, scripts, ...counts };
    const pages = record.pages + 1;
    this.store.put(this.keyOf(url, kind), { ...record, pages, always: always || undefined } satisfies KindRecord);
    if (kind === NO_SCRIPTS) return undefined;
    if (needsBrowser(record)) return "needed";
    return pages <= SAMPLES || pages % SPOT_CHECK === 0 ? "sample" : undefined;
  }

  skip(uri: CrawlUri, kind: string): void {
    const record = this.get(uri.url, kind);
    if (!record || kind === NO_SCRIPTS || uri.revisit) return;
    this.store.put(this.skippedKey(uri.url, kind, record.skipped), uri);
    this.store.put(this.keyOf(uri.url, kind), { ...record, skipped: record.skipped + 1 } satisfies KindRecord);
  }

  /** `found` is something that only the browser has found. Gives skipped pages that are to be rendered after all. */
  noteRender(url: string, kind: string, found: string | undefined): CrawlUri[] {
    const before = this.get(url, kind);
    if (!before) return [];
    const record = { ...before, rendered: before.rendered + 1, barren: found === undefined ? before.barren + 1 : 0 };
    const recalled: CrawlUri[] = [];
    if (found !== undefined) {
      record.fruitful++;
      record.found ??= found;
    }
    while (needsBrowser(record) && record.skipped > 0 && recalled.length < RECALLED) {
      const key = this.skippedKey(url, kind, --record.skipped);
      recalled.push(...[this.store.get<CrawlUri>(key) ?? []].flat());
      this.store.remove(key);
    }
    this.store.put(this.keyOf(url, kind), record);
    return recalled;
  }

  private keyOf(url: string, kind: string): string {
    return urlKey(this.keys, KINDS.pageKind, `${originOf(url)}/ ${kind}`);
  }

  private skippedKey(url: string, kind: string, place: number): string {
    return urlKey(this.keys, SKIPPED, `${originOf(url)}/ ${kind} ${place}`);
  }
}
