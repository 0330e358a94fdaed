import { asAdded } from "../frontier/added-uris.ts";
import { storedGapOf } from "../gaps/gap-records.ts";
import { loggedGaps } from "../gaps/logged-gaps.ts";
import { readOwnLogs } from "../gaps/read-own-logs.ts";
import { Subject } from "../scope/subject.ts";
import type { ShardFolder } from "../storage/shard-folder.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { seedUrl } from "../uri/resolve-link.ts";
import { routeOf } from "../uri/routes.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { Configuration } from "../visit/configuration.ts";
import type { CrawlServices } from "./crawl-services.ts";

const SEEDS_AT_ONCE = 1000;

/** Every shard has the whole list, and queues the seeds of its own hosts. */
export async function queueSeeds(
  { rules, setup }: Configuration,
  { router, frontier, outcomes, gaps, skipped, secondTries, renders }: CrawlServices,
  folder: ShardFolder,
): Promise<void> {
  const { seeds } = setup.plan;
  const { committer } = folder;
  const unrecorded: CrawlUri[] = [];
  for (let start = 0; start < seeds.length; start += SEEDS_AT_ONCE) {
    const uris = seeds
      .slice(start, start + SEEDS_AT_ONCE)
      .filter(({ kind }) => kind === "seed")
      .map(({ target }): CrawlUri => ({ url: seedUrl(target), hops: "", seed: true, scoped: rules.revisedAt }))
      .filter(({ url }) => router.owns(hostOf(url)));
    const judged = rules.timeGuard.map(uris, (uri) => {
      if (rules.settingsFor(new Subject(uri)).scope.sourceTags) uri.source = uri.url;
      return { uri, verdict: rules.inScope(uri) };
    });
    for (const { uri, verdict } of judged) {
      if (!verdict.accept) {
        outcomes.seedRejected(uri.url, verdict.name);
        skipped.rejected(uri, verdict.name);
      } else if (!frontier.admit(uri) && !secondTries.admitSeed(uri) && gaps.arePartial) unrecorded.push(uri);
    }
    if (committer.behind) await committer.commit();
  }
  for (const { target, route } of rules.usesBrowser ? seeds : []) {
    const url = route === undefined ? undefined : routeOf(target + route);
    if (url !== undefined && router.owns(hostOf(url))) renders.addRoute(asAdded({ url, hops: "" }));
  }
  if (unrecorded.length === 0) return;
  await committer.commit();
  const logged = await loggedGaps(readOwnLogs(folder), false);
  for (const uri of unrecorded) {
    const gap = logged.get(uri.url) ?? logged.get(frontier.seen.spellingOf(uri.url) ?? "");
    if (gap) secondTries.admitSeed(uri, storedGapOf(gap));
  }
}
