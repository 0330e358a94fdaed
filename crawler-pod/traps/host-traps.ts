import type { Settings } from "../../crds/settings.ts";
import type { TrapKind } from "../../crds/settings/traps.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { childOf, type CrawlUri, type TrapProbe } from "../uri/crawl-uri.ts";
import { hostOf } from "../uri/url-parts.ts";
import { catchAllProbeUrl } from "./catch-all.ts";
import type { TrapSigns } from "./check-page.ts";
import { type EmptyPage, emptyPageLike, type PageFeatures } from "./empty-page.ts";
import { type SeriesPage, seriesTrap } from "./series.ts";
import { Step } from "./url-shape.ts";

/** A series of dates is probed at once. Any other is after so many steps in a row, or so many pages by number or by id. */
const PROBE_AFTER = { steps: 30, numbers: 2000, ids: 200 };
/** Several, to tell what changes from one empty page to the next. */
const SAMPLES = 3;
/** A series that spreads is stopped by this many empty pages in a row, and by more once it has had others. */
const MAX_EMPTY = { alwaysEmpty: 300, sometimes: 1500 };

interface TrapRecord {
  /** The directions in which it has been probed. */
  probed?: string[];
  /** Its suspect links are cut. */
  confirmed?: true;
  /** For a series. */
  pages?: number;
  samples?: PageFeatures[];
  emptyPage?: EmptyPage;
  emptyInARow?: number;
  hadContent?: true;
}

/** What each host has shown of its traps. It is kept with the host, and so moves in a resize. */
export class HostTraps {
  private readonly store: Store;
  private readonly keys: HostKeys;

  constructor(store: Store, keys: HostKeys) {
    this.store = store;
    this.keys = keys;
  }

  /** Set if the URL belongs to an endless series. */
  emptyPageFor(url: string): EmptyPage | undefined {
    const trap = seriesTrap(url);
    return trap === undefined ? undefined : this.get(url, trap).emptyPage;
  }

  /** The trap that a URI is to be cut for, if any. */
  trapOf({ url, tentative, lineage }: CrawlUri, checks: Settings["traps"]): TrapKind | undefined {
    if (tentative && tentative.kind !== "guess") {
      const isCut = tentative.trap === undefined || this.get(url, tentative.trap).confirmed;
      return isCut && checks[tentative.kind] ? tentative.kind : undefined;
    }
    // It was queued before its series was known to be endless.
    const isUnjudged = lineage?.steps !== undefined && lineage.empty === undefined && checks.similarPages;
    return isUnjudged && this.get(url, seriesTrap(url) ?? "").confirmed ? "similarPages" : undefined;
  }

  /** Takes in what a page has shown, and gives the probes that it calls for. */
  note(uri: CrawlUri, { catchAll, series, confirmed }: TrapSigns): CrawlUri[] {
    const { url, tentative, lineage } = uri;
    if (lineage?.probe) return confirmed ? this.noteProbe(uri, lineage.probe, confirmed.sample) : [];
    // Other spellings of the same query need not be fetched now.
    if (tentative?.kind === "growingQueries" && tentative.trap) this.change(url, tentative.trap, { confirmed: true });
    const probes = series ? this.noteSeries(uri, series) : [];
    if (catchAll && this.beginProbes(url, catchAll, ""))
      probes.push(probeOf(uri, catchAllProbeUrl(url), { kind: "catchAll", trap: catchAll }));
    return probes;
  }

  /** Says whether this is the first cut that a rule would have prevented. */
  noteCut(url: string, rule: string): boolean {
    const isFirst = !this.get(url, `cut ${rule}`).confirmed;
    if (isFirst) this.change(url, `cut ${rule}`, { confirmed: true });
    return isFirst;
  }

  private noteSeries(uri: CrawlUri, { trap, steps, step, empty }: SeriesPage): CrawlUri[] {
    const { pages = 0, emptyInARow = 0, hadContent } = this.get(uri.url, trap);
    if (empty) {
      const isOver = emptyInARow + 1 >= (hadContent ? MAX_EMPTY.sometimes : MAX_EMPTY.alwaysEmpty);
      this.change(uri.url, trap, { emptyInARow: emptyInARow + 1, confirmed: isOver || undefined });
    } else if (empty === false) this.change(uri.url, trap, { emptyInARow: 0, hadContent: true, confirmed: undefined });
    else this.change(uri.url, trap, { pages: pages + 1 });
    if (empty !== undefined || !step) return [];

    const last = new Step(...step);
    const isLong = steps >= PROBE_AFTER.steps || pages >= (last.isNumbered ? PROBE_AFTER.numbers : PROBE_AFTER.ids);
    const isDue = last.year !== undefined || isLong;
    if (!isDue || !this.beginProbes(uri.url, trap, last.direction)) return [];
    return [probeOf(uri, last.farUrl(0, new Date()), { kind: "similarPages", trap, step, round: 0 })];
  }

  private noteProbe(uri: CrawlUri, probe: TrapProbe, sample: PageFeatures | undefined): CrawlUri[] {
    const { trap, step, round = 0 } = probe;
    if (!step || !sample) {
      this.change(uri.url, trap, { confirmed: true });
      return [];
    }
    const { samples: earlier = [], emptyPage } = this.get(uri.url, trap);
    if (emptyPage) return [];
    const samples = [...earlier, sample];
    if (samples.length >= SAMPLES) {
      this.change(uri.url, trap, { samples: undefined, emptyPage: emptyPageLike(samples) });
      return [];
    }
    this.change(uri.url, trap, { samples });
    const url = new Step(...step).farUrl(round + 1, new Date());
    return [{ ...probeOf(uri, url, { ...probe, round: round + 1 }), hops: uri.hops, via: uri.via }];
  }

  /** Says whether they have yet to be made. */
  private beginProbes(url: string, trap: string, direction: string): boolean {
    const { probed = [] } = this.get(url, trap);
    if (probed.includes(direction)) return false;
    this.change(url, trap, { probed: [...probed, direction] });
    return true;
  }

  private get(url: string, trap: string): TrapRecord {
    return this.store.get(this.keys.trap(hostOf(url), trap)) ?? {};
  }

  private change(url: string, trap: string, fields: TrapRecord): void {
    this.store.put(this.keys.trap(hostOf(url), trap), { ...this.get(url, trap), ...fields });
  }
}

function probeOf(page: CrawlUri, url: string, probe: TrapProbe): CrawlUri {
  return { ...childOf(page, url, "I"), pagingHops: page.pagingHops, lineage: { probe } };
}
