import { randomUUID } from "node:crypto";
import type { Settings } from "../../crds/settings.ts";
import type { Reply } from "../http/reply.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import type { RecordFacts } from "./arc-format.ts";
import { digestOf } from "./digest.ts";
import { gzipLevelOf, packRecord, type Provenance, type RecordForm } from "./record.ts";
import { isoSeconds, isoTime } from "./times.ts";

type Version = Settings["output"]["warc"]["version"];
type Fields = Record<string, string | undefined>;

export interface WarcStyle {
  version: Version;
  level: number;
}

export function warcStyleOf(output: Settings["output"]): WarcStyle {
  return { version: output.warc.version, level: gzipLevelOf(output) };
}

/** A fetch, with the id of its first record. */
export interface WarcFacts extends RecordFacts {
  id: string;
  protocol?: Reply["protocol"];
}

/** The record that holds a payload. */
export interface Original {
  url: string;
  time: number;
  /** Unset if it is known from an index only. */
  id?: string;
  digest: string;
  size: number;
  /** Replay tools read its bytes under the revisit's headers, so the two must agree in this. */
  chunked: boolean;
}

const RESPONSE = "application/http; msgtype=response";
const TRUNCATED: Record<NonNullable<Reply["cut"]>, string> = {
  lenTrunc: "length",
  timeTrunc: "time",
  stalled: "time",
  disconnectTrunc: "disconnect",
  midFetchAbort: "unspecified",
};

function dateOf(time: number, version: Version): string {
  return version === "1.0" ? isoSeconds(time) : isoTime(time);
}

function lines(fields: Fields): string {
  let text = "";
  for (const name in fields) if (fields[name] !== undefined) text += `${name}: ${fields[name]}\r\n`;
  return text;
}

function formOf(
  type: string,
  { url, time, id, protocol }: Partial<WarcFacts> & { time: number },
  fields: Fields,
  length: number,
  version: Version,
): RecordForm {
  const head = {
    "WARC-Type": type,
    "WARC-Target-URI": url,
    "WARC-Date": dateOf(time, version),
    "WARC-Record-ID": `<urn:uuid:${id ?? randomUUID()}>`,
    "WARC-Protocol": protocol,
  };
  return {
    before: Buffer.from(`WARC/${version}\r\n${lines(head)}${lines(fields)}Content-Length: ${length}\r\n\r\n`),
    after: "\r\n\r\n",
  };
}

function smallRecord(
  type: string,
  facts: Parameters<typeof formOf>[1],
  fields: Fields,
  block: Uint8Array,
  { version, level }: WarcStyle,
): Buffer {
  fields["WARC-Block-Digest"] = digestOf(block);
  return packRecord(formOf(type, facts, fields, block.length, version), block, level);
}

/** A proxy that does the resolving leaves the address unknown. */
function addressOf({ address }: RecordFacts): Fields {
  return { "WARC-IP-Address": address === "0.0.0.0" ? undefined : address };
}

export function warcFileHeader(name: string, time: number, provenance: Provenance, style: WarcStyle): Buffer {
  const block = lines({
    software: provenance.software,
    hostname: provenance.hostname,
    format: `WARC File Format ${style.version}`,
    conformsTo: `https://iipc.github.io/warc-specifications/specifications/warc-format/warc-${style.version}/`,
    operator: provenance.operator,
    publisher: provenance.organization,
    audience: provenance.audience,
    isPartOf: provenance.job,
    description: provenance.description?.replace(/\p{Cc}+/gu, " "),
    robots: provenance.robots,
    "http-header-user-agent": provenance.userAgent,
    "http-header-from": provenance.from,
  });
  return smallRecord(
    "warcinfo",
    { time },
    { "WARC-Filename": name, "Content-Type": "application/warc-fields" },
    Buffer.from(block),
    style,
  );
}

/** What came with no HTTP head, over FTP or HTTP/0.9, is a resource. */
export function replyForm(
  facts: WarcFacts,
  { headLength, wire, cut }: Reply,
  digests: { digest: string; blockDigest?: string },
  version: Version,
): RecordForm {
  const ownType = /^[\w.+-]+\/[\w.+-]+$/.test(facts.mediaType) ? facts.mediaType : "application/octet-stream";
  const fields = {
    ...addressOf(facts),
    "WARC-Truncated": cut && TRUNCATED[cut],
    "WARC-Payload-Digest": digests.digest,
    "WARC-Block-Digest": digests.blockDigest,
    "Content-Type": headLength > 0 ? RESPONSE : ownType,
  };
  return formOf(headLength > 0 ? "response" : "resource", facts, fields, wire.length, version);
}

export function dnsRecord(facts: WarcFacts, text: Buffer, style: WarcStyle): Buffer {
  return smallRecord("response", facts, { ...addressOf(facts), "Content-Type": "text/dns" }, text, style);
}

/** For what Trawl has made itself, such as a screenshot. */
export function resourceRecord(facts: WarcFacts, content: Uint8Array, style: WarcStyle): Buffer {
  const fields = { "WARC-Payload-Digest": digestOf(content), "Content-Type": facts.mediaType };
  return smallRecord("resource", facts, fields, content, style);
}

/** Holds the reply's head. After a 304 it holds nothing, or replay tools would answer with that 304. */
export function revisitRecord(
  facts: WarcFacts,
  original: Original,
  head: Uint8Array | "notModified",
  style: WarcStyle,
): Buffer {
  const block = head === "notModified" ? Buffer.alloc(0) : head;
  const fields = {
    ...addressOf(facts),
    "WARC-Profile": `http://netpreserve.org/warc/${style.version}/revisit/${head === "notModified" ? "server-not-modified" : "identical-payload-digest"}`,
    "WARC-Payload-Digest": original.digest,
    "WARC-Refers-To": original.id && `<urn:uuid:${original.id}>`,
    "WARC-Refers-To-Target-URI": original.url,
    "WARC-Refers-To-Date": dateOf(original.time, original.id ? style.version : "1.0"),
    // The standard takes a block to be a response that was cut where its duplicate payload begins.
    "WARC-Truncated": block.length > 0 ? "length" : undefined,
    "Content-Type": block.length > 0 ? RESPONSE : undefined,
  };
  return smallRecord("revisit", facts, fields, block, style);
}

export function requestRecord({ url, time, id, protocol }: WarcFacts, request: string, style: WarcStyle): Buffer {
  const fields = { "WARC-Concurrent-To": `<urn:uuid:${id}>`, "Content-Type": "application/http; msgtype=request" };
  return smallRecord("request", { url, time, protocol }, fields, Buffer.from(request, "latin1"), style);
}

export function metadataRecord(
  { url, time, id }: WarcFacts,
  uri: CrawlUri,
  fetchMs: number,
  links: { url: string; hop: string }[],
  style: WarcStyle,
): Buffer {
  const facts = lines({
    seed: uri.seed && "",
    via: uri.via,
    hopsFromSeed: uri.hops || undefined,
    sourceTag: uri.source,
    fetchTimeMs: String(fetchMs),
  });
  const block = Buffer.from(facts + links.map((link) => `outlink: ${link.url} ${link.hop}\r\n`).join(""));
  return smallRecord(
    "metadata",
    { url, time },
    { "WARC-Concurrent-To": `<urn:uuid:${id}>`, "Content-Type": "application/warc-fields" },
    block,
    style,
  );
}
