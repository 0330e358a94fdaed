import { packRecord, type Provenance, type RecordForm } from "./record.ts";
import { arcDate } from "./times.ts";

/** What a record's header says in every format. */
export interface RecordFacts {
  url: string;
  address: string;
  time: number;
  mediaType: string;
}

/** A line, the record's bytes, and a newline that `length` does not count. */
export function arcForm({ url, address, time, mediaType }: RecordFacts, length: number): RecordForm {
  return { before: Buffer.from(`${url} ${address} ${arcDate(time)} ${mediaType} ${length}\n`, "latin1"), after: "\n" };
}

function metadataXml(provenance: Provenance, time: number): string {
  const element = (name: string, text: string | undefined): string[] => {
    const escaped = text?.replace(/[^\P{Cc}\n\t]/gu, " ").replace(/[<>&]/g, (char) => `&#${char.charCodeAt(0)};`);
    return escaped ? [`<${name}>${escaped}</${name}>`] : [];
  };
  return [
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>',
    '<arcmetadata xmlns="http://archive.org/arc/1.0/" xmlns:arc="http://archive.org/arc/1.0/" ' +
      'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/">',
    ...element("arc:software", provenance.software),
    ...element("arc:hostname", provenance.hostname),
    ...element("dcterms:isPartOf", provenance.job),
    ...element("dc:description", provenance.description),
    ...element("arc:operator", provenance.operator),
    ...element("dc:publisher", provenance.organization),
    ...element("dcterms:audience", provenance.audience),
    ...element("dc:date", new Date(time).toISOString()),
    ...element("arc:http-header-user-agent", provenance.userAgent),
    ...element("arc:http-header-from", provenance.from),
    ...element("arc:robots", provenance.robots),
    ...element("dc:format", "ARC file version 1.1"),
    "</arcmetadata>",
  ].join("\n");
}

/** Readers of the Internet Archive's know a compressed ARC by this extra field in its first gzip header. */
function withArcMark(member: Buffer): Buffer {
  const header = Buffer.from([0x1f, 0x8b, 8, 4, 0, 0, 0, 0, 0, 3, 8, 0, 0x4c, 0x58, 4, 0, 0, 0, 0, 0]);
  return Buffer.concat([header, member.subarray(10)]);
}

/** The first record of a file. It ends in a newline like any other: warcio and jwarc stumble on Heritrix's, which does not. */
export function arcFileHeader(name: string, time: number, provenance: Provenance, level: number): Buffer {
  const body = Buffer.from(
    `1 1 InternetArchive\nURL IP-address Archive-date Content-type Archive-length\n${metadataXml(provenance, time)}\n`,
  );
  const header = { url: `filedesc://${name}`, address: "0.0.0.0", time, mediaType: "text/plain" };
  const record = packRecord(arcForm(header, body.length), body, level);
  return level ? withArcMark(record) : record;
}
