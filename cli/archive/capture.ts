import { type IndexedRecord, parseIndexLine } from "../../crawler-pod/archive/cdxj.ts";

/** One download of a URL, and where its record is. */
export interface Capture extends Omit<IndexedRecord, "mime" | "timestamp"> {
  /** ISO 8601, to the second. */
  time: string;
  /** Unset for a revisit, and for a reply that named none. */
  mediaType?: string;
  /** Its body is in an earlier record. */
  revisit: boolean;
  shard: number;
}

export function captureOf(line: string, shard: number): Capture | undefined {
  const record = parseIndexLine(line);
  if (!record) return undefined;
  const { url, timestamp, status, mime, digest, filename, offset, length, key, method, requestBody } = record;
  const time = timestamp.replace(/(....)(..)(..)(..)(..)(..)/, "$1-$2-$3T$4:$5:$6Z");
  const revisit = mime === "warc/revisit";
  const mediaType = revisit || mime === "unk" ? undefined : mime;
  return { url, time, status, mediaType, revisit, digest, shard, filename, offset, length, key, method, requestBody };
}

/** What its index line begins with. */
export function positionOf({ key, time }: Capture): string {
  return `${key} ${time.replace(/\D/g, "")}`;
}

export function isRedirect({ status }: { status: number }): boolean {
  return status >= 300 && status < 400 && status !== 304;
}

export function isError({ status }: { status: number }): boolean {
  return status >= 400;
}

/**
 * A job that writes ARC and WARC has two records of each download. The WARC's says more, unless it is a revisit.
 * `captures` are those of one key and second.
 */
export function withoutTwins(captures: Capture[]): Capture[] {
  if (captures.length < 2) return captures;
  const records = new Map(captures.map((one) => [`${one.shard} ${one.filename} ${one.offset}`, one]));
  const alike = Map.groupBy(records.values(), ({ url, status, digest }) => `${url} ${status} ${digest}`);
  return Array.from(alike.values()).flatMap((same) => {
    const arcs = same.filter(({ filename }) => /\.arc(\.gz)?$/.test(filename));
    const warcs = same.filter((capture) => !arcs.includes(capture));
    const warcsWillDo = warcs.length === arcs.length && !warcs.some(({ revisit }) => revisit);
    return warcs.length > arcs.length || warcsWillDo ? warcs : arcs;
  });
}
