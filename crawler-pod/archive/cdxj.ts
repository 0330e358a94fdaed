import { unescapeBytes } from "../uri/url-parts.ts";
import type { RecordFacts } from "./arc-format.ts";
import { arcDate } from "./times.ts";

const PARTS = /^[a-z]+:\/\/(\[[^\]]*\]|[^/:]*)(:\d+)?([^?]*)\??(.*)$/s;
const PATH_SESSION = /^(.*)\/\((?:(?:[a-z]\([a-z\d]{24}\))+|[a-z\d]{24})\)(?=\/[^?]+\.aspx)/;
const QUERY_SESSIONS = [
  "jsessionid=[a-z\\d]{32}",
  "phpsessid=[a-z\\d]{32}",
  "sid=[a-z\\d]{32}",
  "aspsessionid[a-z]{8}=[a-z]{24}",
  "cfid=[^&]+&cftoken=[^&]+",
].map((id) => new RegExp(`^(.*)${id}(?:&(.*))?$`));

/** Takes off every layer of escapes, and puts back only those that a key cannot do without. */
function reescape(text: string): string {
  let plain = text;
  for (let next = unescapeBytes(plain); next !== plain; next = unescapeBytes(plain)) plain = next;
  return plain.replace(/[^!-~]|[#%]/g, (char) => `%${char.charCodeAt(0).toString(16).padStart(2, "0")}`).toLowerCase();
}

function normalPath(path: string): string {
  const kept: string[] = [];
  for (const name of path.split("/").slice(1)) {
    if (name === ".." && kept.length > 0) kept.pop();
    else if (name !== ".") kept.push(name);
  }
  return `/${kept.filter(Boolean).join("/")}`.replace(PATH_SESSION, "$1");
}

function byNameThenValue(a: string, b: string): number {
  const x = a.replace("=", "\0");
  const y = b.replace("=", "\0");
  return x < y ? -1 : Number(x > y);
}

/** The key under which Wayback and pywb look a URL up. It is their canonical form, and nothing like the crawl's own. */
export function indexKey(url: string): string {
  const [, host, port = "", path = "", query = ""] = PARTS.exec(url) ?? [];
  if (host === undefined) return url;
  const bare = QUERY_SESSIONS.reduce(
    (text, session) => (text.includes("id") ? text.replace(session, "$1$2") : text),
    reescape(query),
  );
  const sorted = bare.split("&").sort(byNameThenValue).join("&");
  const site = host
    .replace(/^www\d*\.|[[\]]/g, "")
    .split(".")
    .reverse()
    .join(",");
  return `${site}${port})${normalPath(reescape(path))}${sorted && "?"}${sorted}`;
}

/** What an index says of a record besides where it is. */
export interface IndexEntry extends Omit<RecordFacts, "address"> {
  key: string;
  status?: number;
  digest: string;
  /** Set for a POST: its body as a query. */
  requestBody?: string;
}

export function indexLine(
  { key, url, time, mediaType, status, digest, requestBody }: IndexEntry,
  filename: string,
  offset: number,
  length: number,
): string {
  const fields = {
    url,
    mime: mediaType === "no-type" ? "unk" : mediaType,
    status: status?.toString(),
    digest,
    length: `${length}`,
    offset: `${offset}`,
    filename,
    method: requestBody === undefined ? undefined : "POST",
    requestBody,
  };
  return `${key} ${arcDate(time)} ${JSON.stringify(fields)}\n`;
}

/** What a line of an index says. */
export interface IndexedRecord {
  key: string;
  /** The 14 digits of a UTC time. */
  timestamp: string;
  url: string;
  /** `warc/revisit` for a revisit, and `unk` for none. */
  mime: string;
  status: number;
  digest: string;
  filename: string;
  offset: number;
  length: number;
  /** Both are set for a POST. */
  method?: "POST";
  requestBody?: string;
}

/** Gives nothing for a line that `indexLine` cannot have written. */
export function parseIndexLine(line: string): IndexedRecord | undefined {
  const [, key, timestamp, json] = /^(\S+) (\d{14}) (\{.*)$/s.exec(line) ?? [];
  if (!key || !timestamp || !json) return undefined;
  try {
    const fields = JSON.parse(json) as Record<string, unknown>;
    const text = (name: string): string => (typeof fields[name] === "string" ? fields[name] : "");
    const number = (name: string): number => (/^\d{1,15}$/.test(text(name)) ? Number(text(name)) : NaN);
    const record: IndexedRecord = {
      key,
      timestamp,
      url: text("url"),
      mime: text("mime"),
      status: number("status") || 200,
      digest: text("digest"),
      filename: text("filename"),
      offset: number("offset"),
      length: number("length"),
    };
    if (fields.method === "POST") Object.assign(record, { method: "POST", requestBody: text("requestBody") });
    return record.url && record.filename && record.offset >= 0 && record.length > 0 ? record : undefined;
  } catch {
    return undefined;
  }
}
