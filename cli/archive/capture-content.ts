import { Readable } from "node:stream";
import type { ArchivedReply } from "../../crawler-pod/archive/archived-reply.ts";
import { codingsToUndo } from "../../crawler-pod/http/content-coding.ts";
import { decodeStream, type DecodingFault } from "../../crawler-pod/http/decode-stream.ts";
import { headerList, headerValues, mediaTypeOf, type ReplyHead } from "../../crawler-pod/http/reply-head.ts";

/** `cut` means that the crawl did not get the end of the body. */
export type BodyFault = "cut" | DecodingFault;

/** A capture's reply, with the body that a browser would save. */
export interface CaptureContent {
  status: number;
  /** In lower case, and `no-type` if the reply named none. */
  mediaType: string;
  head: ReplyHead;
  /** With no chunks and no content coding. Read it to its end, or destroy it. */
  body: Readable;
  /** Of `body`, if that is known without reading it. */
  length?: number;
  /** Complete once `body` has ended. */
  faults(): BodyFault[];
}

/** Where a redirect leads, without its fragment. */
export function locationOf(head: ReplyHead, base: string): string | undefined {
  const [location] = headerValues(head, "location");
  const escaped = location?.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  return escaped === undefined ? undefined : URL.parse(escaped, base)?.href.replace(/#.*/, "");
}

/** `head` is that of `reply`, or of a revisit of it. */
export function contentOf(head: ReplyHead, reply: ArchivedReply, close: () => void): CaptureContent {
  const codings = codingsToUndo(headerList(reply.head, "content-encoding")).toReversed();
  const faults = new Set<BodyFault>();
  const decoded = decodeStream(reply.payload, codings, reply.storedLength, (fault) => faults.add(fault));
  return {
    status: head.status,
    mediaType: mediaTypeOf(head).toLowerCase(),
    head,
    body: Readable.from(decoded, { objectMode: false }).once("close", close),
    length: reply.chunked || codings.length > 0 ? undefined : reply.storedLength,
    faults: () => (reply.isCut() ? ["cut", ...faults] : [...faults]),
  };
}
