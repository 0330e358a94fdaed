import type { CrawlUri } from "../uri/crawl-uri.ts";
import { resolveLink } from "../uri/resolve-link.ts";

function urlOf(text = ""): string | undefined {
  return resolveLink(text).url;
}

export function isJournalLine(line: string): boolean {
  return /^F[+sfeidr] \S+:/.test(line.trimStart());
}

/** The URI of a recovery journal's line with one of these tags. Prerequisites are left out, since they are fetched anew. */
export function journalUri(line: string, tags: string[]): CrawlUri | undefined {
  const [tag = "", target, written = "", via] = line.trimStart().split(" ");
  const url = tags.includes(tag) ? urlOf(target) : undefined;
  const hops = /^(\d+\+[A-Z]{50}|[A-Z]{1,50})$/.test(written)
    ? written
    : /^[A-Z]+$/.test(written)
      ? `${written.length - 50}+${written.slice(-50)}`
      : "";
  return url && !hops.endsWith("P") ? { url, hops, via: urlOf(via) } : undefined;
}
