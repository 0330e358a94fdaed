import type { CrawlUri } from "../uri/crawl-uri.ts";

/** A page that has been read, as the checks for traps see it. They mark those of its `children` that are suspect. */
export interface LinkingPage {
  uri: CrawlUri;
  /** The runs of its text, which are made only if they are asked for. */
  phrases: () => string[];
  /** All its links, in scope or not. */
  links: { url: string; link: { reference: string } }[];
  /** Those on its own origin that are not known to be queued. */
  children: CrawlUri[];
}

/** Whether a URI may be a page of its own, and so lead on. */
export function mayBePage({ hops, expects }: CrawlUri): boolean {
  return expects === undefined && !hops.endsWith("R") && !hops.endsWith("I");
}
