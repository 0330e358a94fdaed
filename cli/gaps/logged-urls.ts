import { diagnose } from "../../crawler-pod/gaps/gap.ts";
import { parseCrawlLine, type ReadLog } from "../../crawler-pod/gaps/logged-gaps.ts";

/** A longer search is done here, and not by the shards. */
const MAX_PATTERN_LENGTH = 2000;

/** Those of some URLs that have been archived whole, or whose last reply was a redirect. */
export async function archivedWell(urls: string[], read: ReadLog): Promise<Set<string>> {
  const wanted = new Set(urls);
  const whole = new Set<string>();
  const redirects = new Set<string>();
  const grep = ` (?:${urls.map((url) => url.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|")}) `;
  if (urls.length === 0) return whole;
  for await (const page of read("crawl", grep.length > MAX_PATTERN_LENGTH ? undefined : grep)) {
    for (const line of page.map(parseCrawlLine).filter(({ url }) => wanted.has(url))) {
      if (diagnose(line)) redirects.delete(line.url);
      else (line.status < 300 || line.status === 304 ? whole : redirects).add(line.url);
    }
  }
  return new Set([...whole, ...redirects]);
}
