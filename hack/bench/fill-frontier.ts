import { join } from "node:path";
import { Frontier } from "../../crawler-pod/frontier/frontier.ts";
import { ShardStats } from "../../crawler-pod/stats/shard-stats.ts";
import { HostKeys } from "../../crawler-pod/storage/keys.ts";
import { ShardFolder } from "../../crawler-pod/storage/shard-folder.ts";
import { settingsSchema } from "../../crds/settings.ts";
import { JOB } from "./crawlers.ts";

/** Queues URIs as a crawl would have, without the days that finding them takes. Each must be in canonical form. */
export async function fillFrontier(cwd: string, count: number, urlOf: (n: number) => string): Promise<void> {
  const folder = await ShardFolder.open(join(cwd, "out/shard-0"), JOB);
  const { store, committer } = folder;
  const rules = { base: settingsSchema.parse({}), canonical: (url: string): string => url };
  const frontier = new Frontier(store, new HostKeys("Host"), new ShardStats(store, committer), rules, () => undefined);
  for (let n = 0; n < count; n++) {
    frontier.admit({ url: urlOf(n), hops: "LLL", via: urlOf((n * 7919) % count) });
    if (committer.behind) await committer.commit();
  }
  await committer.commit();
  frontier.scheduler.close();
  await folder.close();
}
