// Queues again what has ended without being archived well: for a patch, or because it has been made a seed.
import { trapKind } from "../../crds/settings/traps.ts";
import type { CookieChecks } from "../auth/cookie-checks.ts";
import type { Frontier } from "../frontier/frontier.ts";
import type { Host } from "../frontier/host/host.ts";
import { type Place, QueueIndex } from "../frontier/queue-index.ts";
import { noteValue, REDIRECT_LOOP } from "../gaps/gap.ts";
import { type GapRecords, isNeeded, newGap, type StoredGap } from "../gaps/gap-records.ts";
import type { HostQuota } from "../handoff/host-quota.ts";
import { RecentSet } from "../limits/recent-set.ts";
import { POST_NOTE } from "../logs/logs.ts";
import type { RobotsCache } from "../robots/robots-cache.ts";
import type { Rulebook } from "../rules/rulebook.ts";
import { type CrawlUri, isPost, isSurelyLoaded, type PatchMark, untried } from "../uri/crawl-uri.ts";
import { Status } from "../uri/status-codes.ts";
import { hostOf, originOf } from "../uri/url-parts.ts";
import type { ActiveVisit } from "../visit/active-visit.ts";
import { uriSettings } from "../visit/values/uri-settings.ts";

/** What is remembered of the origin may be what has stopped the URI. */
const BY_PREREQUISITE: number[] = [
  Status.RobotsForbid,
  Status.RobotsPrerequisiteFailed,
  Status.DnsPrerequisiteFailed,
  Status.HostGivenUp,
];

export interface SecondTryParts {
  frontier: Frontier;
  gaps: GapRecords;
  robots: RobotsCache;
  hostQuota: HostQuota;
  cookieChecks: CookieChecks;
  isSeed: (url: string) => boolean;
  visits: () => ActiveVisit[];
}

/** Whether another request could end better, under the rules as they are now. */
export function mayEndBetter(gap: StoredGap, mark: PatchMark, rules: Rulebook): boolean {
  const { uri, ending } = gap;
  const { status, notes, size = 0, mediaType = "" } = ending;
  if (isPost(uri) || notes.includes(POST_NOTE)) return false;
  if (status === Status.OutOfScope || noteValue(ending, "rejectedBy") !== undefined)
    return mark.ignoreScope ?? rules.timeGuard.batch(() => rules.inScope(uri)).accept;
  const siteLacksFile = status === 404 || status === 410 || notes.includes("unexpectedHtml");
  // A patched page may load what was only a guess when the gap was stored.
  const isOnlyGuessed = !isNeeded(gap) && !isSurelyLoaded(uri);
  // Each try would archive the same reply again.
  if (siteLacksFile && isOnlyGuessed) return false;
  const { subject, settings } = uriSettings(rules, uri, status > 0 ? { status, mediaType } : undefined);
  const trap = trapKind.safeParse(noteValue(ending, "trap")).data;
  if (trap) return !settings.traps[trap];
  if (notes.includes("lenTrunc")) return settings.fetch.maxLength > size;
  if (notes.includes("unwritten")) return rules.timeGuard.batch(() => rules.passes(settings.output.rules, subject));
  if (notes.includes("midFetchAbort"))
    return rules.timeGuard.batch(() => rules.passes(settings.fetch.midFetchRules, subject));
  return status !== Status.DeletedByUser;
}

/** On the shard that owns a URI's host, which alone knows whether it is archived well. */
export class SecondTries {
  private readonly parts: SecondTryParts;
  private readonly index = new QueueIndex();
  private readonly refreshed = new RecentSet(1 << 20);

  constructor(parts: SecondTryParts) {
    this.parts = parts;
  }

  /** After an edit, each origin's robots.txt may be fetched anew once more. */
  forget(): void {
    this.refreshed.clear();
  }

  /** Queues a URI of a patch, unless it is archived well or this patch has had it. With `force` it may be archived. */
  admitPatched(uri: CrawlUri, mark: PatchMark, rules: Rulebook, force = false): void {
    const { frontier, gaps, hostQuota } = this.parts;
    const { url } = uri;
    const record = gaps.get(url);
    const isMended =
      !record?.gap && !record?.posted && !(record?.redirected && mark.was?.notes.includes(REDIRECT_LOOP));
    if (record && (record.queued || record.patch === mark.id || isMended)) return;
    const host = frontier.scheduler.hostNamed(hostOf(url));
    const place = this.index.find(host, url);
    if (place) return this.promote(host, place, mark);

    // Without a record, `was` comes from the logs: of a redirect, or of a release that kept no records.
    const gap = record?.gap ?? (mark.was && frontier.seen.spellingOf(url) ? newGap(uri, mark.was) : undefined);
    const known = (mark.named && (gap ?? gaps.skipped(url))?.uri) || uri;
    const patched: CrawlUri = { ...known, patch: { ...mark, was: gap?.ending } };
    if (this.parts.isSeed(url)) patched.seed = true;
    if (gap && (mark.named || mayEndBetter({ ...gap, uri: known }, mark, rules))) this.queueAgain(patched, gap);
    else if (!mark.named) hostQuota.admit(patched);
    else if (frontier.admit(patched, force)) gaps.noteQueued(url, undefined, mark.id);
  }

  /**
   * For a seed that the crawl has seen before. One that has just become a seed is queued again if it is a gap. Says
   * whether that is settled: without a record, only crawl.log may know of the gap.
   */
  admitSeed(seed: CrawlUri, logged?: StoredGap): boolean {
    const { frontier, gaps, isSeed } = this.parts;
    if (isSeed(seed.url)) return true;
    const record = gaps.get(seed.url) ?? gaps.get(frontier.seen.spellingOf(seed.url) ?? seed.url);
    const gap = record ? record.gap : logged;
    if (gap && !record?.queued && !this.index.find(frontier.scheduler.hostNamed(hostOf(seed.url)), gap.uri.url)) {
      const { patch } = record ?? {};
      // The other spelling is mended by this one.
      if (gap.uri.url !== seed.url) gaps.noteMended(gap.uri.url, patch);
      this.queueAgain(seed, gap);
    }
    return record !== undefined;
  }

  private queueAgain(uri: CrawlUri, gap: StoredGap): void {
    const { frontier, gaps, cookieChecks } = this.parts;
    cookieChecks.forgetRedirect(uri.url);
    this.refresh(uri.url, BY_PREREQUISITE.includes(gap.ending.status));
    frontier.admit(uri, true);
    gaps.noteQueued(uri.url, gap, uri.patch?.id);
  }

  /** Moves a URI that the crawl has queued into the patch. */
  private promote(host: Host, { lane, place }: Place, mark: PatchMark): void {
    const { frontier, gaps, visits } = this.parts;
    const queued = host.queue.at(lane, place);
    const isBusy = visits().some((visit) => visit.host.name === host.name && visit.head.uri.url === queued?.url);
    if (!queued || isBusy) return;
    frontier.remove(host, lane, place);
    this.index.noteRemoval(host, queued.url, { lane, place });
    this.refresh(queued.url, false);
    frontier.admit({ ...untried(queued), patch: { ...mark, was: undefined } }, true);
    gaps.noteQueued(queued.url, undefined, mark.id);
  }

  /** Forgets why the origin could not be reached, and with `withRules` what its robots.txt said. */
  private refresh(url: string, withRules: boolean): void {
    const { frontier, robots } = this.parts;
    const origin = originOf(url);
    if ((withRules || !robots.get(origin).rules) && this.refreshed.add(`${origin}/robots.txt`)) robots.expire(origin);
    if (!this.refreshed.add(origin)) return;
    const host = frontier.scheduler.hostNamed(hostOf(url));
    host.addresses.forgetFailure();
    if (host.parking.givenUp) host.parking.setGivenUp(undefined);
    if (host.parking.parked) host.rest.set({ notBefore: 0, backOff: host.rest.backOff });
  }
}
