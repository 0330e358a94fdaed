import { join } from "node:path";
import type { Directive } from "../../crds/control.ts";
import type { PartitionBy } from "../../crds/crawl-job.ts";
import type { Settings } from "../../crds/settings.ts";
import { CookieJars } from "../auth/cookie-jars.ts";
import { HttpFetcher } from "../fetch/http-fetcher.ts";
import { Frontier } from "../frontier/frontier.ts";
import { Quotas } from "../frontier/quotas.ts";
import type { Delivery } from "../handoff/delivery.ts";
import { JobBudget } from "../handoff/job-budget.ts";
import { PartitionMover, receiveEntry } from "../handoff/partition-mover.ts";
import { Router } from "../handoff/router.ts";
import { History } from "../history/history.ts";
import { RevisitQueue } from "../history/revisit-queue.ts";
import { CAPACITY } from "../limits/capacity.ts";
import { type Load, loadOf } from "../reports/load.ts";
import { OutcomeRecorder } from "../reports/outcome-recorder.ts";
import { explainWait } from "../reports/waiting.ts";
import { RobotsCache, robotsUrl } from "../robots/robots-cache.ts";
import { Subject } from "../scope/subject.ts";
import { HostKeys, keys } from "../storage/keys.ts";
import { SPOOL_FOLDER } from "../storage/layout.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { seedUrl } from "../uri/resolve-link.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { Configuration } from "../visit/configuration.ts";
import { takeStep } from "../visit/take-step.ts";
import { Visit } from "../visit/visit.ts";
import { WorkerPool } from "../workers/worker-pool.ts";
import type { CrawlServices } from "./crawl-services.ts";
import type { ShardState } from "./shard-state.ts";

const SEEDS_AT_ONCE = 1000;

export interface CrawlerOptions {
  state: ShardState;
  index: number;
  /** A visit failed for a reason that is not its URI's, such as the disk. Nothing more may be committed. */
  onFailure: (error: unknown) => void;
}

/** Wires the stages together, and keeps as many visits going as the settings allow. */
export class Crawler {
  readonly budget: JobBudget;
  config: Configuration;
  private readonly options: CrawlerOptions;
  readonly stages: CrawlServices;
  readonly router: Router;
  private readonly seedMoves: string[];
  private generation = 0;
  private mover: PartitionMover | undefined;
  private readonly visits = new Map<Visit, Promise<void>>();
  /** Numbers for crawl.log's thread field. */
  private readonly freeSlots: number[] = [];
  private running = false;
  private startScheduled = false;

  constructor(config: Configuration, options: CrawlerOptions) {
    const { folder, archive, mirror, logs, stats, mailbox, raise } = options.state;
    const { store } = folder;
    const hostKeys = new HostKeys(store.get<PartitionBy>(keys.partitionBy) ?? config.setup.plan.partitionBy);
    store.put(keys.partitionBy, hostKeys.partitionBy);
    const spoolFolder = join(folder.path, SPOOL_FOLDER);
    this.options = options;
    this.config = config;
    this.seedMoves = Array.from(store.scan(keys.seedMove), ([move]) => move);
    this.budget = new JobBudget(stats);
    this.router = new Router(options.index, hostKeys.partitionBy, mailbox, (finding) => this.receive(finding));
    this.stages = {
      frontier: new Frontier(store, hostKeys, stats, config.rules, () => this.startVisitsSoon()),
      quotas: new Quotas(store, hostKeys),
      robots: new RobotsCache(store, hostKeys),
      history: new History(store, hostKeys),
      revisitQueue: new RevisitQueue(store, hostKeys, stats),
      cookies: new CookieJars(store, hostKeys),
      fetcher: new HttpFetcher(spoolFolder),
      spoolFolder,
      workers: new WorkerPool(config.setup),
      archive,
      mirror,
      outcomes: new OutcomeRecorder(options.state, hostKeys),
      logs,
      stats,
      raise,
      deliver: (finding) => this.router.route(finding),
    };
    this.stages.frontier.onQueued = (uri) => this.stages.outcomes.queued(uri);
    this.configure(config);
  }

  get settings(): Settings {
    return this.config.settings;
  }

  get inFlight(): number {
    return this.visits.size;
  }

  /** Takes on a directive's layout. */
  follow({ generation, shards, volumes: [crawl = ""] }: Directive): void {
    this.stages.outcomes.crawl = crawl;
    if (generation === this.generation) return;
    this.generation = generation;
    this.mover = undefined;
    this.router.setShards(shards);
    this.budget.reset(shards);
  }

  /** For the visits that begin from now on. */
  configure(config: Configuration): void {
    this.config = config;
    for (const move of this.seedMoves) config.rules.prefixes.addMove(move);
    this.stages.workers.configure({ ...config.setup, seedMoves: this.seedMoves });
    this.stages.frontier.configure(config.rules);
    this.stages.outcomes.keepsJournal = config.settings.logs.recoveryJournal;
    this.router.forgetSent();
  }

  /** Every shard has the whole list, and queues the seeds of its own hosts. */
  async queueSeeds(): Promise<void> {
    const { committer } = this.options.state.folder;
    const { rules, setup } = this.config;
    const { seeds } = setup.plan;
    for (let start = 0; start < seeds.length; start += SEEDS_AT_ONCE) {
      const uris = seeds
        .slice(start, start + SEEDS_AT_ONCE)
        .flatMap(({ kind, target }): CrawlUri[] =>
          kind === "seed" ? [{ url: seedUrl(target), hops: "", seed: true, scoped: rules.revisedAt }] : [],
        )
        .filter(({ url }) => this.router.owns(hostOf(url)));
      const judged = rules.timeGuard.map(uris, (uri) => {
        if (rules.settingsFor(new Subject(uri)).scope.sourceTags) uri.source = uri.url;
        return { uri, verdict: rules.inScope(uri) };
      });
      for (const { uri, verdict } of judged) {
        if (verdict.accept) this.receive({ uri });
        else {
          this.stages.stats.seedFailed(uri.url, `${verdict.name} rejects it`);
          this.stages.outcomes.seedRejected(uri.url);
        }
      }
      if (committer.behind) await committer.commit();
    }
  }

  /** With revisits turned off everywhere, those that wait are dropped at once, so that the crawl can end. */
  queueRevisits(): void {
    const { rules } = this.config;
    for (const uri of this.stages.revisitQueue.takeDue(rules.revisits ? Date.now() : Number.MAX_SAFE_INTEGER)) {
      const { revisit } = rules.timeGuard.batch(() => rules.settingsFor(new Subject(uri, uri.revisit?.reply)));
      if (revisit.enabled) this.stages.frontier.admit(uri);
    }
  }

  /** Sends some of the partitions that a resize takes away. Says whether all are sent. */
  moveSome({ shards: from, resizeTo: to = from }: Directive): boolean {
    if (!this.mover) {
      this.router.setShards(to);
      this.stages.frontier.scheduler.keepOnly((host) => this.router.owns(host));
      this.stages.robots.dropCache();
      this.stages.cookies.dropCache();
      this.mover = new PartitionMover(this.options.state, { index: this.options.index, from, to });
    }
    this.mover.step();
    return this.mover.done;
  }

  receive(delivery: Delivery): void {
    const { frontier, robots, workers, stats } = this.stages;
    const { store } = this.options.state.folder;
    if ("uri" in delivery) frontier.admit(delivery.uri);
    else if ("key" in delivery) receiveEntry(this.options.state, this.stages, delivery.key, delivery.value);
    else if ("totals" in delivery) stats.takeOver(delivery.totals);
    else if ("robots" in delivery) {
      const url = robotsUrl(delivery.origin);
      robots.learn(
        delivery.origin,
        delivery.robots,
        this.config.rules.settingsFor(new Subject({ url, hops: "P" })).robots.refresh,
      );
      frontier.scheduler.schedule(frontier.scheduler.queueOf(hostOf(url)));
    } else if (!store.get(keys.seedMove + delivery.seedMove)) {
      store.put(keys.seedMove + delivery.seedMove, 1);
      this.seedMoves.push(delivery.seedMove);
      this.config.rules.prefixes.addMove(delivery.seedMove);
      workers.addSeedMove(delivery.seedMove);
    }
  }

  setRunning(running: boolean): void {
    this.running = running;
    this.stages.stats.setRunning(running);
    this.startVisitsSoon();
  }

  /** Cuts off the visits under way. Their URIs stay queued. */
  async abandon(): Promise<void> {
    for (const visit of this.visits.keys()) visit.abandon();
    this.stages.fetcher.closeIdle();
    this.config.resolver.cancel();
    await Promise.all(this.visits.values());
  }

  get underWay(): Visit[] {
    return [...this.visits.keys()];
  }

  load(): Load {
    const fetches = this.underWay.map(({ uri: { url }, slot, step, since }) => ({ url, slot, step, since }));
    return loadOf(this.stages.frontier.scheduler, fetches, this.concurrency);
  }

  explainWait(): string | undefined {
    const fetches = this.underWay.map(({ uri: { url }, since }) => ({ url, since }));
    return this.running
      ? explainWait(fetches, this.stages.frontier.scheduler, this.stages.revisitQueue.next, Date.now())
      : undefined;
  }

  async close(): Promise<void> {
    this.setRunning(false);
    await this.abandon();
    await this.stages.workers.close();
    this.stages.frontier.scheduler.close();
  }

  /** In a later turn, so that a long run of steps that need no network still lets everything else through. */
  private startVisitsSoon(): void {
    if (this.startScheduled) return;
    this.startScheduled = true;
    setImmediate(() => {
      this.startScheduled = false;
      try {
        while (this.hasRoom() && this.startVisit());
      } catch (error) {
        this.options.onFailure(error);
      }
    });
  }

  private get concurrency(): number {
    return Math.min(this.settings.fetch.concurrency, CAPACITY.fetches);
  }

  private hasRoom(): boolean {
    const { folder, mailbox } = this.options.state;
    if (!this.running || this.inFlight >= this.concurrency) return false;
    return !folder.committer.behind && !mailbox.congested && this.budget.allowsAnother(this.settings, this.inFlight);
  }

  private startVisit(): boolean {
    const { scheduler } = this.stages.frontier;
    const queue = scheduler.take();
    if (!queue) return false;
    const head = queue.head();
    if (!head) {
      scheduler.deactivate(queue);
      return true;
    }
    const slot = this.freeSlots.pop() ?? this.visits.size + 1;
    const visit = new Visit(this.stages, this.config, queue, head, slot);
    const ended = takeStep(visit)
      .catch(this.options.onFailure)
      .finally(() => {
        this.visits.delete(visit);
        this.freeSlots.push(slot);
        this.startVisitsSoon();
      });
    this.visits.set(visit, ended);
    return true;
  }
}
