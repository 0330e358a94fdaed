import type { RobotsAnswer } from "../robots/robots-book.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";

/** All that a visit to one host can tell the rest of the crawl. */
export type Delivery =
  | { uri: CrawlUri }
  | { origin: string; robots: RobotsAnswer }
  /** A SURT prefix that a seed's redirect adds to the scope. */
  | { prefix: string };
