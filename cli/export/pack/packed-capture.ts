import { createHash } from "node:crypto";
import { archivedReply } from "../../../crawler-pod/archive/archived-reply.ts";
import { digestLabel } from "../../../crawler-pod/archive/digest.ts";
import type { ArchiveRecord, RecordHeader } from "../../../crawler-pod/archive/read-records.ts";
import { mediaTypeOf } from "../../../crawler-pod/http/reply-head.ts";
import { isHtml, pageTitle, TITLE_SEARCH_BYTES } from "./page-title.ts";

/** What a record says of one download. */
export interface ReadCapture {
  url: string;
  /** In milliseconds. */
  time: number;
  status: number;
  /** Unset for a revisit with no head, until its original is known. */
  mediaType?: string;
  digest: string;
  title?: string;
  /** The crawl did not get the end of its body. */
  cut?: true;
  /** Set for a revisit: the URL of its original. */
  refersTo?: string;
}

/** A capture in an export. */
export interface PackedCapture extends ReadCapture {
  /** Its crawl's place among those of the export. */
  crawl: number;
  filename: string;
  offset: number;
  length: number;
  /** Set for a POST: its body as a query. */
  requestBody?: string;
  /** A revisit has its body. */
  isOriginal?: true;
  /** It is a revisit, and the export does not have its body. */
  lacksOriginal?: true;
}

export function isCapture({ type, url }: RecordHeader): boolean {
  return ["response", "resource", "revisit"].includes(type) && !url.startsWith("dns:");
}

/** Reads as much of a capture's record as it takes. */
export async function readCapture(record: ArchiveRecord, withTitle: boolean): Promise<ReadCapture> {
  const { url, time, type, fields, isHttp } = record.header;
  const reply = await archivedReply(record);
  const { status } = reply.head;
  const mediaType = mediaTypeOf(reply.head);
  const stated = fields.get("warc-payload-digest");
  if (type === "revisit") {
    const refersTo = fields.get("warc-refers-to-target-uri") ?? url;
    return { url, time, status, mediaType: isHttp ? mediaType : undefined, digest: stated ?? "", refersTo };
  }

  const isPage = withTitle && status === 200 && isHtml(mediaType);
  const hash = stated === undefined ? createHash("sha1") : undefined;
  const start: Buffer[] = [];
  let wanted = isPage ? TITLE_SEARCH_BYTES : 0;
  if (hash || isPage) {
    for await (const bytes of reply.payload) {
      hash?.update(bytes);
      if (wanted > 0) start.push(bytes);
      wanted -= bytes.length;
    }
  }
  const digest = hash ? digestLabel(hash.digest()) : (stated ?? "");
  const title = isPage ? await pageTitle(reply.head, Buffer.concat(start)) : undefined;
  // Whether a chunked body is whole shows only when it is read, and a WARC's header says so anyway.
  return { url, time, status, mediaType, digest, title, cut: reply.isCut() || undefined };
}
