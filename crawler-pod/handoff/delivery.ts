import type { RobotsAnswer } from "../robots/robots-cache.ts";
import type { Totals } from "../stats/shard-stats.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";

/** A URI of a new host, which asks for one of its domain's `limit` places. */
export interface HostClaim {
  uri: CrawlUri;
  domain: string;
  limit: number;
}

/** All that a visit to one host can tell the rest of the crawl. */
export type Finding =
  | { kind: "uri"; uri: CrawlUri }
  /** A `#/` route, which is rendered by the shard that owns its page. */
  | { kind: "route"; route: CrawlUri }
  | { kind: "robots"; origin: string; robots: RobotsAnswer }
  /** A seed's redirect, which widens the scope. */
  | { kind: "seedMove"; seedMove: string }
  | { kind: "hostClaim"; claim: HostClaim }
  | { kind: "hostVerdict"; claim: HostClaim; granted: boolean };

/** All that one shard can send another. */
export type Delivery =
  | Finding
  /** An entry of a partition that changes hands in a resize. */
  | { kind: "entry"; key: string; value: unknown }
  /** What a retiring shard has counted. */
  | { kind: "totals"; totals: Totals };

/** A delivery in an outbox or a message. It is part of the stored format, where only its fields tell its kind. */
export interface StoredDelivery {
  uri?: CrawlUri;
  route?: CrawlUri;
  origin?: string;
  robots?: RobotsAnswer;
  seedMove?: string;
  claim?: HostClaim;
  granted?: boolean;
  key?: string;
  value?: unknown;
  totals?: Totals;
}

export function toStored(delivery: Delivery): StoredDelivery {
  switch (delivery.kind) {
    case "uri":
      return { uri: delivery.uri };
    case "route":
      return { route: delivery.route };
    case "robots":
      return { origin: delivery.origin, robots: delivery.robots };
    case "seedMove":
      return { seedMove: delivery.seedMove };
    case "hostClaim":
      return { claim: delivery.claim };
    case "hostVerdict":
      return { claim: delivery.claim, granted: delivery.granted };
    case "entry":
      return { key: delivery.key, value: delivery.value };
    case "totals":
      return { totals: delivery.totals };
  }
}

export function fromStored(stored: StoredDelivery): Delivery {
  const { uri, route, origin, robots, seedMove, claim, granted, key, value, totals } = stored;
  if (uri) return { kind: "uri", uri };
  if (route) return { kind: "route", route };
  if (key !== undefined) return { kind: "entry", key, value };
  if (totals) return { kind: "totals", totals };
  if (robots && origin !== undefined) return { kind: "robots", origin, robots };
  if (seedMove !== undefined) return { kind: "seedMove", seedMove };
  if (claim) return granted === undefined ? { kind: "hostClaim", claim } : { kind: "hostVerdict", claim, granted };
  throw new Error(`another shard has sent a delivery of an unknown kind, with ${Object.keys(stored).join(", ")}`);
}
