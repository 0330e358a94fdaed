// Finds gaps in the logs, which every crawl has: those of earlier releases, and copies without their state too.
import { POST_NOTE } from "../logs/logs.ts";
import { diagnose, type EndedUri, NOT_ASKED, rejectedBy, roleOf, UNFOLLOWED } from "./gap.ts";

/** Gives the pages of one of a crawl's logs, in the order of time. With `grep`, only the lines in which that is found. */
export type ReadLog = (log: "crawl" | "scope" | "embeds" | "render", grep?: string) => AsyncIterable<string[]>;

/** Lines with a status that is no success, or with annotations. */
const MAY_BE_GAP = "^\\S+ +(?:-|[4-9]\\d\\d )|[^-]$";
const SKIPPED = "^\\S+ (?:REJECT \\S+ \\S*[-ERX] |UNFOLLOWED )";

/** Copied, or each would keep the whole page of the log that it was cut from. */
function detached<T>(value: T): T {
  return structuredClone(value);
}

export function urlOfLine(line: string): string {
  return line.split(/ +/, 4)[3] ?? "";
}

export function parseCrawlLine(line: string): EndedUri & { time: string } {
  const [time = "", status, size, url = "", hops = "-", via = "-", mediaType, , , , , notes = "-"] = line.split(/ +/);
  return {
    time,
    url,
    hops: hops === "-" ? "" : hops,
    via: via === "-" ? undefined : via,
    status: Number(status),
    size: size === "-" ? undefined : Number(size),
    mediaType,
    notes: notes === "-" ? [] : notes.split(","),
  };
}

function parseScopeLine(line: string): EndedUri & { time: string } {
  const [, verdict, url = "", hops = "", via, ...rule] = line.split(" ");
  const notes = [verdict === "REJECT" ? rejectedBy(rule.join(" ")) : UNFOLLOWED];
  return {
    time: "",
    url,
    hops: hops === "-" ? "" : hops,
    via: via === "-" ? undefined : via,
    status: NOT_ASKED,
    notes,
  };
}

/** A page that has been archived whole stays so. A redirect stands until a later request fails. */
function isMendedBy(gap: EndedUri & { time: string }, line: EndedUri & { time: string }): boolean {
  // A GET of where pages send POSTs is a wrong guess from their scripts.
  if (line.notes.includes(POST_NOTE)) return gap.hops.endsWith("X");
  if (diagnose(line) || gap.notes.includes(POST_NOTE)) return false;
  return line.status < 300 || line.status === 304 || line.time >= gap.time;
}

/**
 * The URIs that have no good capture, by URL, each as it last ended. With `skipped`, also those that documents need
 * and that were never queued. It holds them all in memory, and reads crawl.log twice.
 */
export async function loggedGaps(read: ReadLog, skipped: boolean): Promise<Map<string, EndedUri>> {
  const gaps = new Map<string, EndedUri & { time: string }>();
  const keep = (uris: (EndedUri & { time: string })[]): void => {
    for (const uri of detached(uris.filter((one) => diagnose(one) && roleOf(one)))) {
      if (!uri.hops.endsWith("X") || !gaps.get(uri.url)?.notes.includes(POST_NOTE)) gaps.set(uri.url, uri);
    }
  };
  if (skipped) for await (const page of read("scope", SKIPPED)) keep(page.map(parseScopeLine));
  for await (const page of read("crawl", MAY_BE_GAP)) keep(page.map(parseCrawlLine));
  if (gaps.size === 0) return gaps;

  for await (const page of read("crawl")) {
    for (const line of page) {
      const gap = gaps.get(urlOfLine(line));
      if (gap && isMendedBy(gap, parseCrawlLine(line))) gaps.delete(gap.url);
    }
  }
  return gaps;
}
