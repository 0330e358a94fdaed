import type { SeenSet } from "../frontier/seen-set.ts";
import { NOT_ASKED, rejectedBy, UNFOLLOWED } from "../gaps/gap.ts";
import type { GapRecords } from "../gaps/gap-records.ts";
import type { Router } from "../handoff/router.ts";
import { CAPACITY } from "../limits/capacity.ts";
import { RecentSet } from "../limits/recent-set.ts";
import type { Logs } from "../logs/logs.ts";
import { isNeededPart } from "../scope/embedding.ts";
import type { Store } from "../storage/store.ts";
import type { CrawlUri, Ending } from "../uri/crawl-uri.ts";
import { hostOf } from "../uri/url-parts.ts";

interface SkippedParts {
  store: Store;
  logs: Logs;
  gaps: GapRecords;
  router: Router;
  seen: SeenSet;
}

/** Takes note of the URIs that the archive needs and that are never queued, so that they are among its gaps. */
export class SkippedUris {
  private readonly parts: SkippedParts;
  /** Every page of a site may embed the same few. */
  private readonly noted = new RecentSet(CAPACITY.cacheBytes / 8);

  constructor(parts: SkippedParts) {
    this.parts = parts;
  }

  /** An edit may have changed the rule that rejects a URI. */
  forget(): void {
    this.noted.clear();
  }

  /** With `always`, as for scope.logRejected, it is logged each time that it is found. */
  rejected(uri: CrawlUri, rule: string, always = false): void {
    const isNew = (uri.seed === true || isNeededPart(uri)) && this.noted.add(uri.url);
    if (isNew) this.store(uri, { status: NOT_ASKED, notes: [rejectedBy(rule)] });
    if (isNew || always) this.log("REJECT", uri, rule);
  }

  /** For a link of a patched page, on the shard that owns its host. */
  unfollowed(uri: CrawlUri): void {
    const { seen, gaps } = this.parts;
    if (uri.tentative || seen.spellingOf(uri.url) !== undefined || gaps.skipped(uri.url)) return;
    this.store(uri, { status: NOT_ASKED, notes: [UNFOLLOWED] });
    this.log("UNFOLLOWED", uri, "spec.patch.followLinks");
  }

  store(uri: CrawlUri, ending: Ending): void {
    const { router, gaps, store } = this.parts;
    const entry = gaps.skippedEntry(uri, ending);
    if (router.owns(hostOf(uri.url))) store.put(entry.key, entry.value);
    else router.sendEntry(hostOf(uri.url), entry);
  }

  private log(verdict: string, { url, hops, via }: CrawlUri, rule: string): void {
    this.parts.logs.note("scope", `${verdict} ${url} ${hops || "-"} ${via ?? "-"} ${rule}`);
  }
}
