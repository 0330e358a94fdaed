import type { RobotsAnswer } from "../robots/robots-cache.ts";
import type { Totals } from "../stats/shard-stats.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";

/** All that a visit to one host can tell the rest of the crawl. */
export type Finding =
  | { uri: CrawlUri }
  | { origin: string; robots: RobotsAnswer }
  /** A seed's redirect, which widens the scope. */
  | { seedMove: string };

/** All that one shard can send another. Stored in outboxes, and so part of the stored format. */
export type Delivery =
  | Finding
  /** An entry of a partition that changes hands in a resize. */
  | { key: string; value: unknown }
  /** What a retiring shard has counted. */
  | { totals: Totals };
