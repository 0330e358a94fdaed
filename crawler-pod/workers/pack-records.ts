import { randomUUID } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { createReadStream } from "node:fs";
import type { Settings } from "../../crds/settings.ts";
import { arcForm } from "../archive/arc-format.ts";
import { indexKey } from "../archive/cdxj.ts";
import { type OwnFile, packBytes, type Packed } from "../archive/large-record.ts";
import { mirrorContent } from "../archive/mirror-content.ts";
import { postQuery, postUrl } from "../archive/post-query.ts";
import type { Payload } from "../archive/read-payload.ts";
import { metadataRecord, type Original, replyForm, requestRecord, type WarcFacts } from "../archive/warc-format.ts";
import type { Reply } from "../http/reply.ts";
import { mediaTypeOf } from "../http/reply-head.ts";
import type { Bytes } from "../storage/appended-files.ts";
import { bodyOf, type CrawlUri } from "../uri/crawl-uri.ts";

export interface Packing extends Pick<Settings["output"], "formats" | "warc"> {
  level: number;
  ownFiles?: { ARC?: OwnFile; WARC?: OwnFile };
  /** A payload that is written as a revisit, and so need not be packed for WARC. */
  known?: Pick<Original, "digest" | "chunked">;
  /** The reply is a 304 to our own question. */
  notModified?: boolean;
  /** The server's cookies stand for a login. */
  secretCookies?: boolean;
}

/** A reply, ready to be appended to each of its formats. */
export interface Records {
  facts: WarcFacts;
  indexKey: string;
  /** For the index line of a POST. */
  requestBody?: string;
  arc?: Packed;
  /** `head` is for a revisit, which may take the place of `reply`. */
  warc?: { reply?: Packed; head: Uint8Array; request?: Bytes; metadata?: Bytes };
  /** The decoded file. */
  mirror?: Bytes;
  notes: string[];
}

function withoutSecrets(request: string, secretCookies = false): string {
  const secret = secretCookies
    ? /^((?:proxy-)?authorization|cookie):[^\r\n]*/gim
    : /^((?:proxy-)?authorization):[^\r\n]*/gim;
  const headEnd = request.indexOf("\r\n\r\n");
  return request.slice(0, headEnd).replace(secret, "$1: (withheld)") + request.slice(headEnd);
}

async function headOf({ wire, headLength }: Reply): Promise<Uint8Array> {
  if (wire instanceof Uint8Array) return wire.subarray(0, headLength);
  return headLength === 0 ? new Uint8Array() : buffer(createReadStream(wire.file, { end: headLength - 1 }));
}

export async function packRecords(
  uri: CrawlUri,
  reply: Reply,
  payload: Payload,
  links: { url: string; hop: string }[],
  packing: Packing,
): Promise<Records> {
  const { formats, level, ownFiles, warc, known, notModified, secretCookies } = packing;
  const { wire, timing, request } = reply;
  const facts = {
    url: uri.url,
    address: reply.address,
    time: timing.start,
    mediaType: mediaTypeOf(reply.head),
    id: randomUUID(),
    protocol: reply.protocol,
  };
  const body = bodyOf(uri);
  const requestBody = body && postQuery(uri.request?.headers["Content-Type"] ?? "", body);
  const key = indexKey(requestBody === undefined ? uri.url : postUrl(uri.url, requestBody));
  const records: Records = { facts, indexKey: key, requestBody, notes: [] };
  if (formats.includes("ARC")) records.arc = await packBytes(arcForm(facts, wire.length), wire, level, ownFiles?.ARC);
  if (formats.includes("Mirror")) Object.assign(records, await mirrorContent(reply));
  if (!formats.includes("WARC")) return records;

  const style = { version: warc.version, level };
  const revisit = notModified === true || (known?.digest === payload.digest && known.chunked === reply.chunked);
  records.warc = {
    head: await headOf(reply),
    reply: revisit
      ? undefined
      : await packBytes(replyForm(facts, reply, payload, warc.version), wire, level, ownFiles?.WARC),
    request:
      (warc.requests || body) && request
        ? requestRecord(facts, withoutSecrets(request, secretCookies), style)
        : undefined,
    metadata:
      warc.metadata && !revisit ? metadataRecord(facts, uri, timing.end - timing.start, links, style) : undefined,
  };
  return records;
}
