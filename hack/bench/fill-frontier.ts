import { join } from "node:path";
import { Frontier } from "../../crawler-pod/frontier/frontier.ts";
import { ShardStats } from "../../crawler-pod/stats/shard-stats.ts";
import { HostKeys } from "../../crawler-pod/storage/keys.ts";
import { ShardFolder } from "../../crawler-pod/storage/shard-folder.ts";
import { settingsSchema } from "../../crds/settings.ts";
import { JOB } from "./crawlers.ts";

const SETTINGS = settingsSchema.parse({});
const SEEN_KEY = /^[\da-f]{3}[sx]/;

/** Queues URIs as a crawl would have, without the days that finding them takes. Each must be in canonical form. */
export function fillFrontier(cwd: string, count: number, urlOf: (n: number) => string): Promise<void> {
  return fill(cwd, count, (frontier, n) =>
    frontier.admit({ url: urlOf(n), hops: "LLL", via: urlOf((n * 7919) % count) }),
  );
}

/** Parks hosts that answer 503, each with one URI. Their probes are spread over some time. */
export function parkHosts(cwd: string, count: number, overMs: number): Promise<void> {
  return fill(cwd, count, (frontier, n) => {
    const host = frontier.scheduler.hostNamed(`down${n}.test`);
    const origin = `http://${host.name}`;
    frontier.parked.park(host, { cause: "the server answered 503", origin, robots: true }, SETTINGS.retry);
    host.rest.extend(Date.now() + Math.random() * overMs);
    frontier.admit({ url: `${origin}/`, hops: "L" });
  });
}

async function fill(cwd: string, count: number, add: (frontier: Frontier, n: number) => unknown): Promise<void> {
  const folder = await ShardFolder.open(join(cwd, "out/shard-0"), JOB);
  const { store, committer } = folder;
  // Every URI is new, and asking the disk would take half of the time.
  const get = store.get.bind(store);
  store.get = <T>(key: string): T | undefined => (SEEN_KEY.test(key) ? undefined : get<T>(key));
  const rules = { base: SETTINGS, canonical: (url: string): string => url };
  const frontier = new Frontier(store, new HostKeys("Host"), new ShardStats(store, committer), rules, () => undefined);
  for (let n = 0; n < count; n++) {
    add(frontier, n);
    if (committer.behind) await committer.commit();
  }
  await committer.commit();
  frontier.scheduler.close();
  await folder.close();
}
