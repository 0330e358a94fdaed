import type { CrawlUri } from "../uri/crawl-uri.ts";
import { resolveLink } from "../uri/resolve-link.ts";

/** A recovery journal's line about a URI, as it is written. */
export interface JournalEntry {
  tag: string;
  target: string;
  hops: string;
  via: string;
}

export function isJournalLine(line: string): boolean {
  return /^F[+sfeidr] \S+:/.test(line.trimStart());
}

/** A blank line, a time, or an error that Heritrix has noted. */
export function isRemark(line: string): boolean {
  return /^([TE] |$)/.test(line.trimStart());
}

export function journalEntry(line: string): JournalEntry | undefined {
  if (!isJournalLine(line)) return undefined;
  const [tag = "", target = "", hops = "", via = ""] = line.trimStart().split(" ");
  return { tag, target, hops, via };
}

/** Prerequisites are not, since they are fetched anew, nor is what Trawl cannot fetch, such as `whois:`. */
export function isImported({ target, hops }: JournalEntry): boolean {
  return /^(https?|ftp):/i.test(target) && !hops.endsWith("P");
}

/** Unset if its target is no URL. */
export function journalUri({ target, hops: written, via }: JournalEntry): CrawlUri | undefined {
  const { url } = resolveLink(target);
  const hops = /^(\d+\+[A-Z]{50}|[A-Z]{1,50})$/.test(written)
    ? written
    : /^[A-Z]+$/.test(written)
      ? `${written.length - 50}+${written.slice(-50)}`
      : "";
  return url ? { url, hops, via: resolveLink(via).url } : undefined;
}
