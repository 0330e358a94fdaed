import type { CrawlUri } from "../uri/crawl-uri.ts";

/** Later than every revision, so that no edit has the URI scoped again. Retries and revisits keep it. */
const SCOPED_FOR_GOOD = Number.MAX_SAFE_INTEGER;

/** Whoever adds a URI has decided that it is in scope. */
export function asAdded(uri: CrawlUri): CrawlUri {
  return { ...uri, scoped: SCOPED_FOR_GOOD };
}

export function isAdded({ scoped }: CrawlUri): boolean {
  return scoped === SCOPED_FOR_GOOD;
}

/** Release 0.1.0 did not mark what was added. A seed has an empty hop path too, and so has what a patch names, unscoped. */
export function isAddedUnmarked(uri: CrawlUri): boolean {
  return uri.hops === "" && !uri.seed && !uri.patch && uri.scoped !== undefined && !isAdded(uri);
}
