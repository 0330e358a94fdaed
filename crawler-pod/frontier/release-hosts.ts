import { keys, KINDS } from "../storage/keys.ts";
import { scanPartitions } from "../storage/scan-partitions.ts";
import type { ShardFolder } from "../storage/shard-folder.ts";
import type { HostRecord } from "./host/host.ts";
import { queueLength } from "./host/host-queue.ts";
import type { HostScheduler } from "./host-scheduler.ts";

/** Schedules the hosts that have left the lists while only a patch was fetched, when the crawl goes on after all. */
export async function releaseHosts(
  scheduler: HostScheduler,
  { store, committer }: Pick<ShardFolder, "store" | "committer">,
): Promise<void> {
  if (!store.get(keys.hostsHeld)) return;
  await committer.commit();
  for await (const page of scanPartitions<HostRecord>(store, KINDS.host)) {
    for (const [name] of page.filter(([, record]) => queueLength(record) > 0)) {
      const host = scheduler.hostNamed(name);
      // A patch gives a host up far sooner than the crawl would.
      if (host.parking.givenUp) host.parking.setGivenUp(undefined);
      if (host.queue.fetchable > 0) scheduler.schedule(host);
    }
    if (committer.behind) await committer.commit();
  }
  store.remove(keys.hostsHeld);
}
