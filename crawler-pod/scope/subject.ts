import { mediaTypeOf, type ReplyHead } from "../http/reply-head.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { surtOf } from "../uri/surt.ts";
import { pathOf } from "../uri/url-parts.ts";

export interface ReplyFacts {
  status: number;
  mediaType: string;
}

export function factsOf(head: ReplyHead): ReplyFacts {
  return { status: head.status, mediaType: mediaTypeOf(head).toLowerCase() };
}

/** A condition's answer is undefined when it cannot be told: there is no reply yet, or a pattern was cut off. */
export type Test = (subject: Subject) => boolean | undefined;

/** What conditions are asked about. */
export class Subject {
  readonly uri: CrawlUri;
  readonly reply: ReplyFacts | undefined;
  readonly time: number;
  /** The URL, or for a dns: URI that of its host's front page. */
  readonly location: string;
  private knownSurt: string | undefined;
  private knownSegments: string[] | undefined;

  constructor(uri: CrawlUri, reply?: ReplyFacts, time = Date.now()) {
    this.uri = uri;
    this.reply = reply;
    this.time = time;
    this.location = uri.url.startsWith("dns:") ? `http://${uri.url.slice(4)}/` : uri.url;
  }

  get surt(): string {
    this.knownSurt ??= surtOf(this.location);
    return this.knownSurt;
  }

  /** The path's folders and its last part. */
  get segments(): string[] {
    this.knownSegments ??= pathOf(this.location).slice(1).split("/");
    return this.knownSegments;
  }
}
