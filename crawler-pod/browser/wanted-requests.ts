import type { CookieJars } from "../auth/cookie-jars.ts";
import type { Frontier } from "../frontier/frontier.ts";
import type { Host } from "../frontier/host/host.ts";
import { CRAWL_LANES, PATCH_LANES } from "../frontier/host/host-queue.ts";
import { type Place, QueueIndex } from "../frontier/queue-index.ts";
import type { HostQuota } from "../handoff/host-quota.ts";
import type { Answer, Answers } from "../renders/answers.ts";
import type { Asked } from "../renders/render-queue.ts";
import type { Committer } from "../storage/committer.ts";
import { type CrawlUri, hasFailed, isPost, isVariant, requestIdOf, urlOfRequest } from "../uri/crawl-uri.ts";
import { Status } from "../uri/status-codes.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { ActiveVisit } from "../visit/active-visit.ts";

/** Where a request stands on the shard that owns its host. */
export type Standing =
  /** `copy` is in that shard's memory. `cookies` are those that scripts may see. */
  | { kind: "ended"; answer: Answer; copy?: { name: string; length: number }; cookies: string[] }
  /** `troubled`: it or its host has failed, and it may take hours. `unknown`: it has not come. */
  | { kind: "queued" | "troubled" | "unknown" };

export interface WantedParts {
  frontier: Frontier;
  answers: Answers;
  hostQuota: HostQuota;
  cookies: CookieJars;
  committer: Pick<Committer, "commit">;
  visits: () => ActiveVisit[];
  /** The last patch whose URIs this shard has queued. */
  queuedPatch: () => string | undefined;
}

/** The requests that browsers make of this shard's hosts. */
export class WantedRequests {
  private readonly parts: WantedParts;
  private readonly index = new QueueIndex([...CRAWL_LANES, ...PATCH_LANES]);

  constructor(parts: WantedParts) {
    this.parts = parts;
  }

  /** Puts a request first in its host's queue, unless it has ended. */
  admit(uri: CrawlUri): void {
    const { frontier, answers, hostQuota } = this.parts;
    const id = requestIdOf(uri);
    const asked = { id, again: uri.wanted?.unarchived };
    if (this.answerFor(asked)) return;
    const host = frontier.scheduler.hostNamed(hostOf(uri.url));
    if (!frontier.seen.hasExactly(uri) && !asked.again)
      return hostQuota.admit(isVariant(uri) && this.dropGuess(host, uri.url) ? { ...uri, wanted: {} } : uri);
    const place = this.index.find(host, id);
    if (place) return this.promote(host, place, uri);
    if (asked.again) return void frontier.admit(uri, true);
    // It may have been passed over.
    if (frontier.admit(uri)) return;
    // It has ended before the job had a browser, or in a crawl that this one was recovered from.
    if (isPost(uri)) answers.noteEnding(uri, { status: Status.Unfetchable, cause: "it has been sent before" });
    else frontier.admit({ ...uri, wanted: { unarchived: true } }, true);
  }

  /** Waits a while for one that has not ended. Changes nothing. */
  async standing(asked: Asked, waitMs: number): Promise<Standing> {
    const { answers, cookies, committer } = this.parts;
    const { id, patch } = asked;
    if (patch !== undefined && patch !== this.parts.queuedPatch()) return { kind: "queued" };
    if (waitMs > 0 && !this.answerFor(asked)) await answers.nextEnding(id, waitMs);
    if (this.answerFor(asked)?.place && !answers.copyOf(id)?.bytes && !answers.isCommitted(id))
      await committer.commit();
    const answer = this.answerFor(asked);
    if (!answer) return { kind: this.progressOf(id) };
    const { name, bytes } = answers.copyOf(id) ?? {};
    const copy = name && bytes ? { name, length: bytes.length } : undefined;
    return { kind: "ended", answer, copy, cookies: cookies.forScripts(urlOfRequest(id)) };
  }

  private answerFor({ id, again }: Asked): Answer | undefined {
    const { answers } = this.parts;
    return again && !answers.copyOf(id) ? undefined : answers.get(id);
  }

  /** What is queued at a place, unless it is being fetched. */
  private idleAt(host: Host, { lane, place }: Place): CrawlUri | undefined {
    const isFirst = place === host.queue.firstPlace(lane);
    const isBusy = isFirst && this.parts.visits().some((one) => one.host === host && one.head.lane === lane);
    return isBusy ? undefined : host.queue.at(lane, place);
  }

  /** A guess would be asked for without the script's headers. Says whether there was one. */
  private dropGuess(host: Host, url: string): boolean {
    const { frontier } = this.parts;
    const place = this.index.find(host, url);
    const queued = place && this.idleAt(host, place);
    if (!place || queued?.tentative?.kind !== "guess" || queued.patch) return false;
    if (frontier.seen.provisionOf(queued) !== "tentative") return false;
    frontier.remove(host, place.lane, place.place);
    this.index.noteRemoval(host, url, place);
    frontier.seen.setProvision(queued, "passedOver");
    return true;
  }

  private progressOf(id: string): "queued" | "troubled" | "unknown" {
    const host = this.parts.frontier.scheduler.hostNamed(hostOf(id));
    const place = this.index.find(host, id);
    const uri = place && host.queue.at(place.lane, place.place);
    if (!uri) return "unknown";
    const isLongWait = host.rest.backOff !== undefined && host.rest.notBefore > Date.now() + 1000;
    return uri.lastTry || (hasFailed(uri) && (uri.retryAt ?? 0) > Date.now() + 1000) || isLongWait
      ? "troubled"
      : "queued";
  }

  /** The URI stays what it was, a seed or a link, so that it is followed as it would have been. */
  private promote(host: Host, { lane, place }: Place, { request, patch }: CrawlUri): void {
    const { frontier } = this.parts;
    const queued = this.idleAt(host, { lane, place });
    if (!queued) return;
    const joinsPatch = patch !== undefined && !queued.patch;
    if ((queued.wanted ?? queued.lastTry ?? hasFailed(queued)) && !joinsPatch) return;
    frontier.remove(host, lane, place);
    this.index.noteRemoval(host, requestIdOf(queued), { lane, place });
    if (queued.tentative) frontier.seen.setProvision(queued, undefined);
    const own = queued.hops.endsWith("X") ? request : queued.request;
    const wanted = queued.wanted ?? {};
    frontier.admit({ ...queued, tentative: undefined, request: own, wanted, patch: queued.patch ?? patch }, true);
  }
}
