import type { Health, ParkedHost } from "../../crds/results.ts";
import { printable } from "../../crds/values/input-error.ts";
import { isoSeconds } from "../archive/times.ts";
import type { Frontier } from "../frontier/frontier.ts";
import type { RecentFetches } from "../stats/recent-fetches.ts";
import { parkedHosts, type QueueState } from "./load.ts";

function parkedHostOf({ host, queued, notBefore, backOff = "", parked }: QueueState): ParkedHost {
  const { since = 0, giveUpAt = 0 } = parked ?? {};
  return {
    host,
    queued,
    cause: printable(backOff),
    since: isoSeconds(since),
    nextProbe: isoSeconds(Math.max(notBefore, since)),
    giveUpAt: isoSeconds(Math.max(notBefore, giveUpAt)),
  };
}

/** What the job's Degraded condition, its list of parked hosts and its time left are made from. */
export function healthOf(frontier: Frontier, recent: RecentFetches, now: number): Health {
  const { outage } = frontier.network;
  const { counts } = frontier.parked;
  const listed = Object.keys(counts).length > 0 ? parkedHosts(frontier) : [];
  return {
    outage: outage && { reason: outage.reason, cause: printable(outage.cause) },
    hosts: frontier.scheduler.hostCount,
    parked: { ...counts },
    parkedHosts: listed.map(parkedHostOf),
    slowestQueueMs: frontier.paces.slowestQueueMs(),
    ...recent.summary(now),
  };
}
