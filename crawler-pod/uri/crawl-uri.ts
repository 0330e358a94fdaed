/** How a URI was reached, in Heritrix's letters: link, embed, redirect, prerequisite, inferred. */
export type Hop = "L" | "E" | "R" | "P" | "I";

/** A URI of the crawl, with how it was found. Stored in the frontier as it is. */
export interface CrawlUri {
  url: string;
  /** The hops from its seed. Past 50, the number of those left out, a plus sign and the last 50. */
  hops: string;
  via?: string;
  /** A seed, or where a seed redirects to. */
  seed?: true;
  /** Fetches that have failed so far. */
  attempts?: number;
  /** For a robots.txt or a URI that one redirects to: the origins that wait for its rules. */
  robotsFor?: string[];
}

const KEPT_HOPS = 50;

export function hopCount(hops: string): number {
  return hops.length > KEPT_HOPS ? Number.parseInt(hops) + KEPT_HOPS : hops.length;
}

export function addHop(hops: string, hop: Hop): string {
  return hops.length < KEPT_HOPS ? hops + hop : `${hopCount(hops) + 1 - KEPT_HOPS}+${hops.slice(1 - KEPT_HOPS)}${hop}`;
}

export function redirectsInARow(hops: string): number {
  let count = 0;
  while (hops.at(-1 - count) === "R") count++;
  return count;
}

export function childOf(parent: CrawlUri, url: string, hop: Hop): CrawlUri {
  return { url, hops: addHop(parent.hops, hop), via: parent.url };
}
