import { type EmbedsLog, SINCE } from "../logs/embeds-log.ts";
import { type Outcome, POST_NOTE } from "../logs/logs.ts";
import { type HostKeys, keys, KINDS } from "../storage/keys.ts";
import { scanPartitions } from "../storage/scan-partitions.ts";
import type { Store } from "../storage/store.ts";
import {
  type CrawlUri,
  type Ending,
  isPost,
  isSurelyLoaded,
  isVariant,
  requestIdOf,
  untried,
} from "../uri/crawl-uri.ts";
import { diagnose, type EndedUri, roleOf, standingOf } from "./gap.ts";

/** A URI that is not archived well. */
export interface StoredGap {
  uri: CrawlUri;
  ending: Ending;
  /** It was a guess, but a script is seen to load it. */
  loaded?: true;
}

/** One without a gap is of a URI that has been mended. It outweighs the old lines of crawl.log. */
export interface GapRecord {
  gap?: StoredGap;
  /** The last patch that has queued it. */
  patch?: string;
  /** It has been queued again, and has not ended. */
  queued?: true;
  /** It was mended by a redirect, which may be a part of a loop. */
  redirected?: true;
  /** Pages send POSTs there, so a GET that was guessed from their scripts is no gap. */
  posted?: true;
}

export function endedUriOf({ uri, ending }: StoredGap): EndedUri {
  const { url, hops, via } = uri;
  return { url, hops, via, ...ending, notes: isPost(uri) ? [...ending.notes, POST_NOTE] : ending.notes };
}

export function storedGapOf({ url, hops, via, status, notes, size, mediaType }: EndedUri): StoredGap {
  return { uri: { url, hops, via }, ending: { status, notes, size, mediaType } };
}

export function newGap(uri: CrawlUri, ending: Ending): StoredGap {
  const kept = { ...untried(uri), patch: undefined, revisit: undefined };
  return { uri: kept, ending, loaded: isSurelyLoaded(uri) || undefined };
}

/** Whether a replay would lack it, as opposed to a wrong guess or a page that a user has ruled out. */
export function isNeeded(gap: StoredGap): boolean {
  const standing = standingOf(endedUriOf(gap));
  return standing === "gap" || (standing === "ifLoaded" && gap.loaded === true);
}

/** What a shard knows of its own hosts' gaps. Unlike the logs, these records follow their hosts in a resize. */
export class GapRecords {
  private readonly store: Store;
  private readonly keys: HostKeys;

  constructor(store: Store, hostKeys: HostKeys, embeds: EmbedsLog) {
    this.store = store;
    this.keys = hostKeys;
    if (store.get(keys.gapsSince) !== undefined) return;
    const since = store.get(keys.revision) ? Date.now() : 0;
    store.put(keys.gapsSince, since);
    embeds.add(`${SINCE} ${new Date(since).toISOString()}\n`);
  }

  /** Whether the crawl began under a release that kept no such records. */
  get arePartial(): boolean {
    return this.store.get(keys.gapsSince) !== 0;
  }

  get(url: string): GapRecord | undefined {
    return this.store.get(this.keys.gap(url));
  }

  noteQueued(url: string, gap: StoredGap | undefined, patch?: string): void {
    this.store.put(this.keys.gap(url), { gap, patch, queued: true } satisfies GapRecord);
  }

  noteMended(url: string, patch?: string): void {
    this.store.put(this.keys.gap(url), { patch } satisfies GapRecord);
  }

  /** For every URI that leaves its queue. */
  noteEnding(uri: CrawlUri, { status, notes = [], size, cutAt, mediaType }: Outcome): void {
    if (uri.robotsFor || !roleOf({ hops: uri.hops, notes })) return;
    const ending = { status, notes, size: cutAt ?? size, mediaType };
    const key = this.keys.gap(isPost(uri) ? requestIdOf(uri) : uri.url);
    const before = this.store.get<GapRecord>(key);
    if (isPost(uri)) this.notePosted(uri.url);
    if (before?.posted && uri.hops.endsWith("X")) return;
    // What a script has been given does not make up for a page or an embed.
    const other = before?.gap?.uri;
    if (isVariant(uri) && other && !isVariant(other) && !other.hops.endsWith("X")) return;
    // A revisit that fails takes nothing from what has been archived.
    const isGap = diagnose(ending) !== undefined && (!uri.revisit || before?.gap !== undefined);
    if (!isGap && !before) return;
    const gap = isGap ? newGap(uri, ending) : undefined;
    if (gap && before?.gap?.loaded) gap.loaded = true;
    const redirected = (!gap && status >= 300 && status !== 304) || undefined;
    this.store.put(key, { gap, patch: uri.patch?.id ?? before?.patch, redirected } satisfies GapRecord);
  }

  private notePosted(url: string): void {
    const before = this.get(url);
    if (!before || before.gap?.uri.hops.endsWith("X"))
      this.store.put(this.keys.gap(url), { posted: true } satisfies GapRecord);
  }

  /** The entry by which its host's owner learns of a URI that was not queued. Shards of every release store it. */
  skippedEntry(uri: CrawlUri, ending: Ending): { key: string; value: StoredGap } {
    return { key: this.keys.skipped(uri.url), value: newGap(uri, ending) };
  }

  skipped(url: string): StoredGap | undefined {
    return this.store.get(this.keys.skipped(url));
  }

  /** In pages. `isSeen` tells which of the skipped URIs have been queued after all. */
  async *all(isSeen: (url: string) => boolean): AsyncGenerator<StoredGap[]> {
    for await (const page of scanPartitions<GapRecord>(this.store, KINDS.gap))
      yield page.flatMap(([, { gap, queued }]) => (gap && !queued ? gap : []));
    for await (const page of scanPartitions<StoredGap>(this.store, KINDS.skipped))
      yield page.map(([, gap]) => gap).filter(({ uri }) => !this.get(uri.url) && !isSeen(uri.url));
  }
}
