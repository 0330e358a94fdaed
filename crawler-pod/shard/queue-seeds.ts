import type { Frontier } from "../frontier/frontier.ts";
import type { Router } from "../handoff/router.ts";
import type { OutcomeRecorder } from "../reports/outcome-recorder.ts";
import { Subject } from "../scope/subject.ts";
import type { Committer } from "../storage/committer.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { seedUrl } from "../uri/resolve-link.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { Configuration } from "../visit/configuration.ts";

const SEEDS_AT_ONCE = 1000;

interface SeedTargets {
  router: Pick<Router, "owns">;
  frontier: Pick<Frontier, "admit">;
  outcomes: Pick<OutcomeRecorder, "seedRejected">;
}

/** Every shard has the whole list, and queues the seeds of its own hosts. */
export async function queueSeeds(
  { rules, setup }: Configuration,
  { router, frontier, outcomes }: SeedTargets,
  committer: Committer,
): Promise<void> {
  const { seeds } = setup.plan;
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
      if (verdict.accept) frontier.admit(uri);
      else outcomes.seedRejected(uri.url, verdict.name);
    }
    if (committer.behind) await committer.commit();
  }
}
