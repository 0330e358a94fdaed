import type { Settings } from "../../crds/settings.ts";
import type { Original } from "../archive/warc-format.ts";
import { headerValues, type ReplyHead } from "../http/reply-head.ts";
import type { Headers } from "../http/request-headers.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { hostOf } from "../uri/url-parts.ts";

/** What a URL gave when it was last written to a WARC. */
export interface LastCapture {
  original: Original;
  mediaType: string;
  /** Headers that ask whether it has changed. Unset if it had links, which a 304 would not give. */
  validators?: Headers;
  /** A script has asked for it with headers of its own. */
  variant?: true;
}

/** A record that has no id, or is known from an index only. */
export type IndexedOriginal = Pick<Original, "url" | "time" | "digest"> & { chunked?: boolean };

export function validatorsOf(head: ReplyHead): Headers | undefined {
  const [tag, date] = ["etag", "last-modified"].map((name) =>
    headerValues(head, name).find((value) => /^[ -~]{1,256}$/.test(value)),
  );
  return (tag ?? date) === undefined ? undefined : { "If-None-Match": tag, "If-Modified-Since": date };
}

/** What this crawl and those before it have in their WARCs. It is kept also with dedup off, for later crawls. */
export class History {
  private readonly store: Store;
  private readonly keys: HostKeys;

  constructor(store: Store, keys: HostKeys) {
    this.store = store;
    this.keys = keys;
  }

  lastCapture(url: string, { digest, conditional }: Settings["dedup"]): LastCapture | undefined {
    return digest || conditional ? this.store.get(this.keys.lastCapture(url)) : undefined;
  }

  originalOf({ url, digest, chunked, size }: Omit<Original, "time" | "id">): Original | undefined {
    const found = this.store.get<Original>(this.keys.original(hostOf(url), digest, chunked));
    return found && { ...found, chunked, size };
  }

  /** Whether this payload is what the URL gave when it was last written to a WARC. */
  hasUrlWith({ url, digest }: IndexedOriginal): boolean {
    return this.store.get<LastCapture>(this.keys.lastCapture(url))?.original.digest === digest;
  }

  /** Whether the URL has given this payload before, and one of the two requests is a variant. */
  isSameAsVariant(url: string, digest: string, isVariant: boolean): boolean {
    const last = this.store.get<LastCapture>(this.keys.lastCapture(url));
    return last?.original.digest === digest && (isVariant || last.variant === true);
  }

  /** One whose framing is not known stands for both kinds. */
  noteIndexed({ url, time, digest, chunked: framing }: IndexedOriginal): void {
    for (const chunked of framing === undefined ? [false, true] : [framing]) {
      const key = this.keys.original(hostOf(url), digest, chunked);
      if (!this.store.get(key)) this.store.put(key, { url, time, digest });
    }
  }

  note(url: string, capture: LastCapture, isOriginal: boolean): void {
    const { original } = capture;
    this.store.put(this.keys.lastCapture(url), capture);
    if (isOriginal) this.store.put(this.keys.original(hostOf(url), original.digest, original.chunked), original);
  }
}
