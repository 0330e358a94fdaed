import type { PartitionBy } from "../../crds/crawl-job.ts";
import { CookieChecks } from "../auth/cookie-checks.ts";
import { CookieJars } from "../auth/cookie-jars.ts";
import { type AskShard, Owners } from "../browser/owners.ts";
import type { RenderServices } from "../browser/render-services.ts";
import { WantedRequests } from "../browser/wanted-requests.ts";
import { HttpFetcher } from "../fetch/http-fetcher.ts";
import { NetworkCheck } from "../fetch/network-check.ts";
import { Frontier } from "../frontier/frontier.ts";
import { Quotas } from "../frontier/quotas.ts";
import { GapRecords } from "../gaps/gap-records.ts";
import type { Finding } from "../handoff/delivery.ts";
import { HostQuota } from "../handoff/host-quota.ts";
import { Router } from "../handoff/router.ts";
import { History } from "../history/history.ts";
import { RevisitQueue } from "../history/revisit-queue.ts";
import type { Outcome } from "../logs/logs.ts";
import { Answers } from "../renders/answers.ts";
import { Renders } from "../renders/renders.ts";
import { OutcomeRecorder } from "../reports/outcome-recorder.ts";
import { RobotsCache } from "../robots/robots-cache.ts";
import { HostKeys, keys } from "../storage/keys.ts";
import { FailingGuesses } from "../traps/failing-guesses.ts";
import { HostTraps } from "../traps/host-traps.ts";
import { type CrawlUri, isPost } from "../uri/crawl-uri.ts";
import type { ActiveVisit } from "../visit/active-visit.ts";
import type { Configuration } from "../visit/configuration.ts";
import type { StageServices } from "../visit/visit.ts";
import { WorkerPool } from "../workers/worker-pool.ts";
import { SecondTries } from "./second-tries.ts";
import type { ShardState } from "./shard-state.ts";
import { SkippedUris } from "./skipped-uris.ts";

/** The parts of the engine that need a plan, and outlast its edits. No stage of a visit gets the whole. */
export interface CrawlServices {
  readonly frontier: Frontier;
  readonly quotas: Quotas;
  readonly guesses: FailingGuesses;
  readonly traps: HostTraps;
  readonly robots: RobotsCache;
  readonly history: History;
  readonly revisitQueue: RevisitQueue;
  readonly cookies: CookieJars;
  readonly cookieChecks: CookieChecks;
  readonly hostQuota: HostQuota;
  readonly outcomes: OutcomeRecorder;
  readonly gaps: GapRecords;
  readonly skipped: SkippedUris;
  readonly secondTries: SecondTries;
  readonly renders: Renders;
  readonly answers: Answers;
  readonly wanted: WantedRequests;
  readonly owners: Owners;
  readonly router: Router;
  readonly fetcher: HttpFetcher;
  readonly workers: WorkerPool;
}

export interface CrawlListeners {
  onHostReady: () => void;
  /** For what this shard has found for a host of its own. */
  receive: (finding: Finding) => void;
  visits: () => ActiveVisit[];
  usesBrowser: () => boolean;
  askShard: AskShard;
}

export function openCrawlServices(
  index: number,
  { folder, spool, logs, stats, mailbox, alerts }: ShardState,
  { setup, rules }: Configuration,
  { onHostReady, receive, visits, usesBrowser, askShard }: CrawlListeners,
): CrawlServices {
  const { store } = folder;
  const partitionBy = store.get<PartitionBy>(keys.partitionBy) ?? setup.plan.partitionBy;
  store.put(keys.partitionBy, partitionBy);
  const hostKeys = new HostKeys(partitionBy);
  const outcomes = new OutcomeRecorder(store, hostKeys, logs, stats);
  const frontier = new Frontier(store, hostKeys, stats, rules, onHostReady);
  const answers = new Answers(store, hostKeys, index);
  frontier.onQueued = (uri) => {
    outcomes.queued(uri);
    if (usesBrowser()) answers.noteQueued(uri);
  };
  const cookies = new CookieJars(store, hostKeys);
  const router = new Router(index, partitionBy, mailbox, receive);
  const route = (finding: Finding): void => router.route(finding);
  const robots = new RobotsCache(store, hostKeys);
  const cookieChecks = new CookieChecks(store, hostKeys, cookies, frontier);
  const gaps = new GapRecords(store, hostKeys, logs.embeds);
  outcomes.onDequeued = (uri, outcome) => {
    gaps.noteEnding(uri, outcome);
    if (usesBrowser()) answers.noteEnding(uri, outcome);
  };
  const skipped = new SkippedUris({ store, logs, gaps, router, seen: frontier.seen });
  const onRefused = (uri: CrawlUri, outcome: Outcome): void => {
    if (!isPost(uri)) skipped.store(uri, { status: outcome.status, notes: outcome.notes ?? [] });
    if (uri.wanted) answers.noteEnding(uri, outcome);
  };
  const hostQuota = new HostQuota(
    { store, keys: hostKeys, frontier, stats, outcomes, alerts, route, onRefused },
    rules,
  );
  const isSeed = (url: string): boolean => store.get(hostKeys.seed(url)) !== undefined;
  const wanted = new WantedRequests({
    frontier,
    answers,
    hostQuota,
    cookies,
    committer: folder.committer,
    visits,
    queuedPatch: () => store.get(keys.patch),
  });
  return {
    frontier,
    quotas: new Quotas(store, hostKeys),
    guesses: new FailingGuesses(store, hostKeys),
    traps: new HostTraps(store, hostKeys),
    robots,
    history: new History(store, hostKeys),
    revisitQueue: new RevisitQueue(store, hostKeys, stats),
    cookies,
    cookieChecks,
    hostQuota,
    outcomes,
    gaps,
    skipped,
    secondTries: new SecondTries({ frontier, gaps, robots, hostQuota, cookieChecks, isSeed, visits }),
    renders: new Renders(store, hostKeys, stats, logs),
    answers,
    wanted,
    owners: new Owners({ index, root: folder.path, router, wanted, answers, askShard }),
    router,
    fetcher: new HttpFetcher(spool),
    workers: new WorkerPool(setup),
  };
}

/** What each stage of a visit gets under one configuration. */
export function stageServices(state: ShardState, services: CrawlServices, config: Configuration): StageServices {
  const { spool, archive, mirror, logs, alerts } = state;
  const { frontier, quotas, robots, history, revisitQueue, cookies, outcomes, router, fetcher, workers } = services;
  const { guesses, traps } = services;
  const { parked, seen } = frontier;
  const { id: configurationId, rules, guard, resolver, credentials, auth, proxies, tls, provenance } = config;
  const shareOf = (perAddress: number): number => router.shareOf(perAddress);
  const transport = { fetcher, spool, proxies, tls, credentials, shareOf };
  const networkCheck = new NetworkCheck(resolver, config.queryLimit, frontier.network, guard);
  return {
    prepare: { configurationId, rules, guard, credentials, robots, quotas, history, parked, seen, guesses, traps },
    turns: { scheduler: frontier.scheduler, shareOf },
    fetch: { rules, transport, resolver, networkCheck, workers, cookies, auth },
    process: { rules, credentials, startCookies: config.startCookies, provenance, archive, workers, traps },
    record: {
      configurationId,
      rules,
      provenance,
      frontier,
      revisitQueue,
      robots,
      quotas,
      guesses,
      traps,
      history,
      cookies,
      cookieChecks: services.cookieChecks,
      auth,
      archive,
      mirror,
      logs,
      alerts,
      outcomes,
      skipped: services.skipped,
      answers: services.answers,
      renders: services.renders,
      deliver: (finding) => router.route(finding),
    },
  };
}

/** What a render gets under the configuration of these stages. */
export function renderServices(services: CrawlServices, { record }: StageServices): RenderServices {
  const { renders, answers, owners, workers, router, frontier } = services;
  return { rules: record.rules, renders, answers, owners, workers, router, seen: frontier.seen, record };
}
