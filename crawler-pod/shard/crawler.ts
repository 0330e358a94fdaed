import { type Directive, isPatchOnly } from "../../crds/control.ts";
import type { Health } from "../../crds/results.ts";
import type { Settings } from "../../crds/settings.ts";
import type { AskShard } from "../browser/owners.ts";
import { RenderRunner } from "../browser/render-runner.ts";
import type { RenderServices } from "../browser/render-services.ts";
import type { Delivery } from "../handoff/delivery.ts";
import { JobBudget } from "../handoff/job-budget.ts";
import { PartitionMover, receiveEntry } from "../handoff/partition-mover.ts";
import { CAPACITY } from "../limits/capacity.ts";
import { healthOf } from "../reports/health.ts";
import { type Fetch, type Load, loadOf } from "../reports/load.ts";
import { explainWait } from "../reports/waiting.ts";
import { type RobotsAnswer, robotsUrl } from "../robots/robots-cache.ts";
import { ownCrawlDelay } from "../robots/robots-policy.ts";
import { Subject } from "../scope/subject.ts";
import { keys } from "../storage/keys.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { ActiveVisit } from "../visit/active-visit.ts";
import type { Configuration } from "../visit/configuration.ts";
import { blockAlertKey } from "../visit/record/record-parking.ts";
import { uriSettings } from "../visit/values/uri-settings.ts";
import type { StageServices } from "../visit/visit.ts";
import { type CrawlServices, openCrawlServices, renderServices, stageServices } from "./crawl-services.ts";
import type { ShardState } from "./shard-state.ts";
import { VisitRunner } from "./visit-runner.ts";

/** Links that are on their way must not be taken for the end of the crawl. */
const IDLE_BEFORE_LAST_TRIES_MS = 500;
/** A crawl with revisits has no end to wait for. */
const LAST_TRIES_EVERY_MS = 15 * 60_000;
const HEALTH_KEPT_MS = 500;
const NO_LIMITS = { documents: 0, bytes: 0, duration: 0 };

export interface CrawlerOptions {
  state: ShardState;
  index: number;
  /** A visit failed for a reason that is not its URI's, such as the disk. Nothing more may be committed. */
  onFailure: (error: unknown) => void;
  askShard: AskShard;
}

/** A shard's crawl under a plan, as the control loop starts, stops, reconfigures and resizes it. */
export class Crawler {
  readonly budget: JobBudget;
  readonly services: CrawlServices;
  readonly renders: RenderRunner;
  private readonly state: ShardState;
  private readonly index: number;
  private readonly visits: VisitRunner;
  private readonly seedMoves: string[];
  private current: { config: Configuration; stages: StageServices; forRenders: RenderServices };
  private generation = 0;
  private mover: PartitionMover | undefined;
  private running = false;
  private busyAt = Date.now();
  private lastTriesAt = Date.now();
  private lastHealth: { health: Health; time: number } | undefined;

  constructor(config: Configuration, { state, index, onFailure, askShard }: CrawlerOptions) {
    this.state = state;
    this.index = index;
    this.seedMoves = Array.from(state.folder.store.scan(keys.seedMove), ([move]) => move);
    this.budget = new JobBudget(state.stats);
    this.services = openCrawlServices(index, state, config, {
      // The hosts that are ready from the start are taken when the crawl is set running.
      onHostReady: () => this.running && this.visits.startSoon(),
      receive: (finding) => this.receive(finding),
      visits: () => this.visits.active,
      usesBrowser: () => this.config.rules.usesBrowser,
      askShard,
    });
    this.visits = new VisitRunner({
      scheduler: this.services.frontier.scheduler,
      fetcher: this.services.fetcher,
      stages: () => this.current.stages,
      hasRoom: () => this.hasRoom(),
      workersAreBehind: () => this.services.workers.isBehind,
      onFailure,
    });
    this.renders = new RenderRunner({
      services: () => this.current.forRenders,
      hasRoom: () => this.running && this.keepsUp(),
      onFailure,
    });
    this.current = this.apply(config);
  }

  get config(): Configuration {
    return this.current.config;
  }

  get settings(): Settings {
    return this.config.settings;
  }

  get isRunning(): boolean {
    return this.running;
  }

  /** It runs as fast as its processors allow, and no limit on the whole job needs its counts at once. */
  get mayCommitLate(): boolean {
    const { limits, politeness } = this.settings;
    const sharesLimit = limits.documents > 0 || limits.bytes > 0 || politeness.totalBandwidth > 0;
    return this.running && this.visits.isSaturated && !sharesLimit;
  }

  get inFlight(): number {
    return this.visits.count;
  }

  get activeVisits(): ActiveVisit[] {
    return this.visits.active;
  }

  /** Whether this generation's move has sent all that it takes away. */
  get hasMoved(): boolean {
    return this.mover?.done ?? false;
  }

  /** Takes on a directive's layout. */
  follow(directive: Directive): void {
    const { generation, shards, volumes } = directive;
    const { scheduler } = this.services.frontier;
    this.services.outcomes.crawl = volumes[0] ?? "";
    scheduler.patchOnly = isPatchOnly(directive);
    if (scheduler.patchOnly) this.state.folder.store.put(keys.hostsHeld, 1);
    if (generation === this.generation) return;
    this.generation = generation;
    this.mover = undefined;
    this.services.router.setShards(shards);
    this.budget.reset(shards);
  }

  /** For the visits that begin from now on. */
  configure(config: Configuration): void {
    this.current = this.apply(config);
  }

  /** Whether it has URIs to fetch or pages to render, besides those put aside for the end. */
  get isBusy(): boolean {
    return this.services.frontier.scheduler.hostCount > 0 || this.renders.isBusy;
  }

  /** Brings up the hosts and URIs on disk whose time has come. For each round while the crawl runs. */
  queueDue(): void {
    const { frontier } = this.services;
    frontier.scheduler.wakeRested();
    this.renders.takeDue(frontier.scheduler.patchOnly);
    if (frontier.scheduler.patchOnly) return;
    this.queueRevisits();
    const now = Date.now();
    if (this.isBusy || !this.budget.othersAreIdle) this.busyAt = now;
    const isOver = now - this.busyAt >= IDLE_BEFORE_LAST_TRIES_MS;
    const begin = isOver || (this.config.rules.revisits && now - this.lastTriesAt >= LAST_TRIES_EVERY_MS);
    if (begin) this.lastTriesAt = now;
    frontier.queueLastTries(begin);
  }

  /** With revisits turned off everywhere, those that wait are dropped at once, so that the crawl can end. */
  private queueRevisits(): void {
    const { rules } = this.config;
    const { revisitQueue, frontier } = this.services;
    for (const uri of revisitQueue.takeDue(rules.revisits ? Date.now() : Number.MAX_SAFE_INTEGER)) {
      const { revisit } = uriSettings(rules, uri, uri.revisit?.reply).settings;
      if (revisit.enabled) frontier.admit({ ...uri, patch: undefined });
    }
  }

  /** Sends some of the partitions that a resize takes away. */
  movePartitions({ shards: from, resizeTo: to = from }: Directive): void {
    if (!this.mover) {
      const { router, frontier, robots, cookies, renders, answers } = this.services;
      router.setShards(to);
      frontier.scheduler.keepOnly((host) => router.owns(host));
      robots.dropCache();
      cookies.dropCache();
      answers.dropCopies();
      const { alerts, stats } = this.state;
      stats.clearFailingSeeds((url) => !router.owns(hostOf(url)));
      const onHostLeaving = (host: string): void => {
        frontier.letGo(host);
        alerts.clear(blockAlertKey(host));
      };
      this.mover = new PartitionMover(
        { ...this.state, frontier, renders: renders.queue, onHostLeaving },
        { index: this.index, from, to },
      );
    }
    this.mover.step();
  }

  /** Takes what a visit has found for this shard, here or in another. */
  receive(delivery: Delivery): void {
    const { frontier, revisitQueue, renders } = this.services;
    const { folder, stats } = this.state;
    switch (delivery.kind) {
      case "uri":
        return this.receiveUri(delivery.uri);
      case "route":
        return renders.addRoute(delivery.route);
      case "hostClaim":
        return this.services.hostQuota.judge(delivery.claim);
      case "hostVerdict":
        return this.services.hostQuota.settle(delivery.claim, delivery.granted);
      case "robots":
        return this.receiveRobots(delivery.origin, delivery.robots);
      case "seedMove":
        return this.receiveSeedMove(delivery.seedMove);
      case "entry": {
        const target = { store: folder.store, stats, frontier, revisitQueue, renders: renders.queue };
        return receiveEntry(target, delivery.key, delivery.value);
      }
      case "totals":
        return stats.takeOver(delivery.totals);
    }
  }

  setRunning(running: boolean): void {
    this.running = running;
    if (!running) this.renders.abandon();
    this.state.stats.setRunning(running);
    this.services.frontier.network.tick(running);
    this.config.queryLimit.setRunning(running);
    this.visits.startSoon();
  }

  /** Cuts off the visits under way, and closes every connection. Their URIs stay queued. */
  async abandon(): Promise<void> {
    for (const visit of this.visits.active) visit.abandon();
    this.services.fetcher.closeIdle();
    this.config.resolver.cancel();
    await this.visits.ended();
  }

  load(): Load {
    const load = loadOf(this.services.frontier, this.fetches(), this.concurrency);
    return { ...load, renders: this.renders.renders };
  }

  /** It is asked for ten times a second, and reads from the disk. */
  health(): Health {
    const time = Date.now();
    if (!this.lastHealth || time - this.lastHealth.time >= HEALTH_KEPT_MS)
      this.lastHealth = { health: healthOf(this.services.frontier, this.state.stats.recentFetches, time), time };
    return this.lastHealth.health;
  }

  explainWait(): string | undefined {
    const { frontier, revisitQueue } = this.services;
    return this.running ? explainWait(this.fetches(), frontier.scheduler, revisitQueue.next, Date.now()) : undefined;
  }

  async close(): Promise<void> {
    this.setRunning(false);
    await this.abandon();
    await this.services.workers.close();
    this.services.frontier.scheduler.close();
  }

  private apply(config: Configuration): Crawler["current"] {
    const { workers, frontier, outcomes, router } = this.services;
    for (const move of this.seedMoves) config.rules.prefixes.addMove(move);
    workers.configure({ ...config.setup, seedMoves: this.seedMoves });
    frontier.configure(config.rules);
    config.queryLimit.setRate(config.settings.fetch.dnsQueriesPerSecond);
    frontier.scheduler.lookups.limit = config.queryLimit;
    this.services.cookies.startFrom(config.startCookies);
    this.services.hostQuota.configure(config.rules);
    outcomes.keepsJournal = config.settings.logs.recoveryJournal;
    router.forgetSent();
    this.services.skipped.forget();
    this.services.secondTries.forget();
    const stages = stageServices(this.state, this.services, config);
    return { config, stages, forRenders: renderServices(this.services, stages) };
  }

  private receiveUri(uri: CrawlUri): void {
    const { cookieChecks, hostQuota, skipped, secondTries, wanted } = this.services;
    if (uri.wanted) return wanted.admit(uri);
    if (uri.patch?.unfollowed) return skipped.unfollowed(uri);
    cookieChecks.noteArrival(uri);
    if (uri.patch && !uri.robotsFor) secondTries.admitPatched(uri, uri.patch, this.config.rules);
    else hostQuota.admit(uri);
  }

  private receiveRobots(origin: string, answer: RobotsAnswer): void {
    const { robots, frontier } = this.services;
    const url = robotsUrl(origin);
    const settings = this.config.rules.settingsFor(new Subject({ url, hops: "P" }));
    robots.learn(origin, answer, settings.robots.refresh);
    const host = frontier.scheduler.hostNamed(hostOf(url));
    // The rest after the request for robots.txt was set before its Crawl-delay was known.
    const crawlDelay = Math.min(ownCrawlDelay(settings, answer.rules) ?? 0, settings.politeness.maxCrawlDelay);
    if (crawlDelay > 0) {
      host.rest.extend(Date.now() + crawlDelay);
      frontier.scheduler.turns.noteRest(host, host.rest.notBefore);
    }
    frontier.scheduler.schedule(host);
  }

  private receiveSeedMove(move: string): void {
    const { store } = this.state.folder;
    if (store.get(keys.seedMove + move)) return;
    store.put(keys.seedMove + move, 1);
    this.seedMoves.push(move);
    this.config.rules.prefixes.addMove(move);
    this.services.workers.addSeedMove(move);
  }

  private fetches(): Fetch[] {
    return this.visits.active.map(({ head, slot, step, since }) => ({ url: head.uri.url, slot, step, since }));
  }

  private get concurrency(): number {
    return Math.min(this.settings.fetch.concurrency, CAPACITY.fetches);
  }

  private hasRoom(): boolean {
    if (!this.running || this.inFlight >= this.concurrency) return false;
    const { settings } = this;
    const limits = this.services.frontier.scheduler.patchOnly ? NO_LIMITS : settings.limits;
    const budget = { limits, politeness: settings.politeness };
    return this.keepsUp() && this.budget.allowsAnother(budget, this.inFlight);
  }

  private keepsUp(): boolean {
    return !this.state.folder.committer.behind && !this.state.mailbox.congested;
  }
}
