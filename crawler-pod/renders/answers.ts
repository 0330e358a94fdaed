import { EventEmitter, once } from "node:events";
import type { RecordPlace } from "../archive/archive-writer.ts";
import type { Outcome } from "../logs/logs.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { urlKey } from "../storage/url-key.ts";
import { type CrawlUri, isPost, isVariant, requestIdOf, urlOfRequest } from "../uri/crawl-uri.ts";
import { Status } from "../uri/status-codes.ts";
import { type Copy, RecentReplies } from "./recent-replies.ts";

const ANSWER = "A";
const KEPT_REPLY = "B";

/** A reply up to this size is stored here too if it is a POST's, which cannot be sent again, or a variant's revisit. */
const MAX_KEPT_BYTES = 256 << 10;

/** A tracking pixel, or a reply such as {"ok":true}. */
export const BEACON_BYTES = 100;

/** A later link or an edit can still have these fetched. */
const PROVISIONAL: number[] = [Status.InTrap, Status.GuessesFail, Status.OutOfScope];

/** How a request has ended, for a browser that makes it. */
export interface Answer {
  /** As in crawl.log. */
  status: number;
  cause?: string;
  mediaType?: string;
  size?: number;
  time?: number;
  /** Unset if no record holds its body. An archive stays with its shard in a resize. */
  place?: RecordPlace & { shard: number };
  /** See `Wanted`. */
  foundBy?: string;
  /** The Origin header that it was asked for with. */
  origin?: string;
  /** A fingerprint of the cookies that it was asked for with, and whether it was with a password. */
  cookies?: string;
  authorized?: true;
}

export function isGood({ status }: Pick<Answer, "status">): boolean {
  return status > 0 && status < 400;
}

/** How each request to this shard's hosts has ended, by `requestIdOf`. Only a job with a browser keeps them. */
export class Answers {
  private readonly recent = new RecentReplies();
  private readonly store: Store;
  private readonly keys: HostKeys;
  private readonly shard: number;
  private readonly endings = new EventEmitter().setMaxListeners(0);

  constructor(store: Store, keys: HostKeys, shard: number) {
    this.store = store;
    this.keys = keys;
    this.shard = shard;
  }

  get(id: string): Answer | undefined {
    return this.store.get(this.keyOf(id));
  }

  copyOf(id: string): Copy | undefined {
    const mayBeKept = !this.recent.get(id) && id !== urlOfRequest(id);
    const kept = mayBeKept ? this.store.get<string>(urlKey(this.keys, KEPT_REPLY, id)) : undefined;
    if (kept !== undefined) this.recent.set(id, Buffer.from(kept, "base64"));
    return this.recent.get(id);
  }

  /** Before a resize: a host may be fetched again by another shard, and then come back. */
  dropCopies(): void {
    this.recent.clear();
  }

  /** Until then its record is not in its file. */
  isCommitted(id: string): boolean {
    return this.store.isCommitted(this.keyOf(id));
  }

  /** Resolves when the request has ended once more, or after a while. */
  async nextEnding(id: string, waitMs: number): Promise<void> {
    await once(this.endings, id, { signal: AbortSignal.timeout(waitMs) }).catch(() => undefined);
  }

  forget(id: string): void {
    this.store.remove(this.keyOf(id));
    if (id !== urlOfRequest(id)) this.store.remove(urlKey(this.keys, KEPT_REPLY, id));
    this.recent.delete(id);
  }

  /** A render waits for a second try, and does not take the first one's failure. */
  noteQueued(uri: CrawlUri): void {
    if (uri.patch?.was ?? uri.refetches) this.forget(requestIdOf(uri));
  }

  noteReply(uri: CrawlUri, reply: Answer, place: RecordPlace | undefined, copy: Buffer | undefined): void {
    this.note(uri, { ...reply, place: place && { ...place, shard: this.shard }, foundBy: uri.wanted?.foundBy }, copy);
  }

  /** For every URI that ends. `noteReply` follows for one that has a reply. */
  noteEnding(uri: CrawlUri, { status, cause }: Outcome): void {
    if (status >= 100 || (!uri.wanted && (uri.robotsFor ?? PROVISIONAL.includes(status)))) return;
    this.note(uri, { status, cause: cause?.slice(0, 200) }, undefined);
  }

  private note(uri: CrawlUri, answer: Answer, copy: Buffer | undefined): void {
    const id = requestIdOf(uri);
    const { unarchived } = uri.wanted ?? {};
    const before = this.get(id);
    // A revisit that fails takes nothing from what has been archived.
    const replaces = !before || (!unarchived && (isGood(answer) || !isGood(before)));
    if (replaces) this.store.put(this.keyOf(id), answer);
    const isKept = isPost(uri) || (isVariant(uri) && replaces && !answer.place);
    if (isKept && copy && copy.length <= MAX_KEPT_BYTES)
      this.store.put(urlKey(this.keys, KEPT_REPLY, id), copy.toString("base64"));
    else if (before && replaces && isVariant(uri)) this.store.remove(urlKey(this.keys, KEPT_REPLY, id));
    if (unarchived ?? (replaces && copy)) this.recent.set(id, copy);
    else if (replaces) this.recent.delete(id);
    this.endings.emit(id);
  }

  private keyOf(id: string): string {
    return urlKey(this.keys, ANSWER, id);
  }
}
