import { BadBytes } from "./read-member.ts";

/** What a record's header says, in one form for both formats. */
export interface RecordHeader {
  format: "ARC" | "WARC";
  /** A WARC-Type. An ARC's records have the one that a WARC would give them: warcinfo, response or resource. */
  type: string;
  /** Empty for a warcinfo. */
  url: string;
  /** In milliseconds. ARC and WARC 1.0 have whole seconds. */
  time: number;
  address?: string;
  /** An ARC's is that of the body, and a WARC's that of the block. */
  contentType: string;
  /** Whether the block begins with an HTTP reply's head. */
  isHttp: boolean;
  blockLength: number;
  /** A WARC record's fields, by their names in lower case. An ARC record has none. */
  fields: ReadonlyMap<string, string>;
}

export interface ParsedHeader {
  header: RecordHeader;
  /** Of the header itself. */
  length: number;
}

/** What follows a block. */
export const RECORD_ENDS = { ARC: Buffer.from("\n"), WARC: Buffer.from("\r\n\r\n") };

const WARC_START = Buffer.from("WARC/");
const ARC_LINE = /^([a-z][a-z\d+.-]*:[^ ]*) ([^ ]+) (\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d) ([^ ]+) (\d{1,15})$/i;
const NO_FIELDS = new Map<string, string>();

function parseWarc(bytes: Buffer): ParsedHeader | undefined {
  const end = bytes.indexOf(RECORD_ENDS.WARC);
  if (end < 0) return undefined;
  const [version = "", ...lines] = bytes.toString("utf8", 0, end).split("\r\n");
  const fields = new Map<string, string>();
  for (const line of lines) {
    const colon = line.indexOf(":");
    if (colon < 1) throw new BadBytes("a WARC header has a line that is no field");
    fields.set(line.slice(0, colon).toLowerCase(), line.slice(colon + 1).trim());
  }
  const type = fields.get("warc-type");
  const time = Date.parse(fields.get("warc-date") ?? "");
  const length = fields.get("content-length") ?? "";
  if (!/^WARC\/1\.[01]$/.test(version) || !type || Number.isNaN(time) || !/^\d{1,15}$/.test(length))
    throw new BadBytes("a WARC header lacks a valid version, type, date or length");
  const contentType = fields.get("content-type") ?? "";
  const header: RecordHeader = {
    format: "WARC",
    type,
    url: fields.get("warc-target-uri") ?? "",
    time,
    address: fields.get("warc-ip-address"),
    contentType,
    isHttp: (type === "response" || type === "revisit") && contentType.startsWith("application/http"),
    blockLength: Number(length),
    fields,
  };
  return { header, length: end + RECORD_ENDS.WARC.length };
}

function parseArc(bytes: Buffer, whole: boolean): ParsedHeader | undefined {
  const length = bytes.indexOf(10) + 1;
  // The start of the block tells its type.
  if (length === 0 || (!whole && bytes.length < length + 4)) return undefined;
  const match = ARC_LINE.exec(bytes.toString("latin1", 0, length - 1));
  const [, url = "", address, year, month, day, hour, minute, second, contentType = "", size] = match ?? [];
  const time = Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
  if (!match || Number.isNaN(time)) throw new BadBytes("no ARC or WARC record begins here");
  const blockLength = Number(size);
  const opening = bytes.toString("latin1", length, length + Math.min(4, blockLength));
  const isHttp = url.startsWith("http") && opening.toUpperCase() === "HTTP";
  const isInfo = url.startsWith("filedesc:");
  const header: RecordHeader = {
    format: "ARC",
    type: isInfo ? "warcinfo" : isHttp || url.startsWith("dns:") ? "response" : "resource",
    url: isInfo ? "" : url,
    time,
    address: address === "0.0.0.0" ? undefined : address,
    contentType,
    isHttp,
    blockLength,
    fields: NO_FIELDS,
  };
  return { header, length };
}

/** Gives nothing if more bytes are needed. `whole` says that there are no more. */
export function parseRecordHeader(bytes: Buffer, whole: boolean): ParsedHeader | undefined {
  return bytes.subarray(0, WARC_START.length).equals(WARC_START) ? parseWarc(bytes) : parseArc(bytes, whole);
}
