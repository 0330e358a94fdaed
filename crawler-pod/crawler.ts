import { join } from "node:path";
import type { CrawlPlan } from "../crds/crawl-plan.ts";
import { limitReached } from "../crds/limits.ts";
import { ArcWriter } from "./archive/arc-writer.ts";
import { type Configuration, configure } from "./configuration.ts";
import { HttpFetcher } from "./fetch/http-fetcher.ts";
import { Frontier } from "./frontier/frontier.ts";
import { keys } from "./frontier/keys.ts";
import type { Delivery } from "./handoff/delivery.ts";
import { Logs } from "./reports/logs.ts";
import type { Tally } from "./reports/tally.ts";
import { explainWait } from "./reports/waiting.ts";
import { RobotsBook } from "./robots/robots-book.ts";
import { Scope } from "./scope/scope.ts";
import { type ShardFolder, SPOOL_FOLDER } from "./shard-folder.ts";
import type { CrawlUri } from "./uri/crawl-uri.ts";
import { seedUrl } from "./uri/resolve-link.ts";
import { hostOf } from "./uri/url-parts.ts";
import { type Stages, Visit } from "./visit.ts";
import { WorkerPool } from "./workers/worker-pool.ts";

export interface CrawlerOptions {
  folder: ShardFolder;
  tally: Tally;
  hostname: string;
  /** A visit failed for a reason that is not its URI's, such as the disk. Nothing more may be committed. */
  onFailure: (error: unknown) => void;
}

/** Wires the stages together, and keeps as many visits going as the settings allow. */
export class Crawler {
  private readonly options: CrawlerOptions;
  private readonly stages: Stages;
  private config: Configuration;
  private readonly visits = new Map<Visit, { since: number; ended: Promise<void> }>();
  /** Numbers for crawl.log's thread field. */
  private readonly freeSlots: number[] = [];
  private abandonment = new AbortController();
  private running = false;
  private startScheduled = false;

  constructor(plan: CrawlPlan, options: CrawlerOptions) {
    const { store, files, path } = options.folder;
    this.options = options;
    this.config = configure(plan, options.hostname);
    const addedPrefixes = Array.from(store.scan(keys.scopePrefix), ([prefix]) => prefix);
    this.stages = {
      frontier: new Frontier(store, options.tally, () => this.startVisitsSoon()),
      robots: new RobotsBook(store),
      fetcher: new HttpFetcher(join(path, SPOOL_FOLDER)),
      workers: new WorkerPool({ settings: this.config.settings.scope, seeds: plan.seeds, addedPrefixes }),
      archive: new ArcWriter(store, files),
      logs: new Logs(files),
      tally: options.tally,
      deliver: (delivery) => this.receive(delivery),
    };
  }

  get inFlight(): number {
    return this.visits.size;
  }

  /** Takes on a plan's settings and queues its seeds. */
  async adopt(plan: CrawlPlan, revision: string): Promise<void> {
    const { store, committer } = this.options.folder;
    this.config = configure(plan, this.options.hostname);
    this.stages.workers.setScope(this.config.settings.scope, plan.seeds);
    if (store.get(keys.seeded) === revision) return;
    const scope = new Scope(this.config.settings.scope, plan.seeds);
    for (const { kind, target } of plan.seeds) {
      if (kind !== "seed") continue;
      const uri: CrawlUri = { url: seedUrl(target), hops: "", seed: true };
      const verdict = scope.decide(uri);
      if (verdict.accept) this.receive({ uri });
      else this.stages.tally.seedFailed(uri.url, `${verdict.name} rejects it`);
      if (committer.behind) await committer.commit();
    }
    store.put(keys.seeded, revision);
  }

  setRunning(running: boolean): void {
    this.running = running;
    this.stages.tally.setRunning(running);
    this.startVisitsSoon();
  }

  /** Cuts off the visits under way. Their URIs stay queued. */
  async abandon(): Promise<void> {
    this.abandonment.abort();
    this.abandonment = new AbortController();
    this.stages.fetcher.disconnect();
    this.config.resolver.cancel();
    await Promise.all(Array.from(this.visits.values(), (visit) => visit.ended));
  }

  closeArchive(): void {
    this.stages.archive.closeFile();
  }

  explainWait(): string | undefined {
    const fetches = Array.from(this.visits, ([visit, { since }]) => ({ url: visit.uri.url, since }));
    return this.running ? explainWait(fetches, this.stages.frontier.rota, Date.now()) : undefined;
  }

  async close(): Promise<void> {
    this.running = false;
    await Promise.all([this.abandon(), this.stages.workers.close()]);
    this.stages.frontier.rota.close();
  }

  private receive(delivery: Delivery): void {
    const { frontier, robots, workers } = this.stages;
    const { store } = this.options.folder;
    if ("uri" in delivery) frontier.admit(delivery.uri);
    else if ("robots" in delivery) {
      robots.learn(delivery.origin, delivery.robots, this.config.settings.robots.refresh);
      frontier.rota.enlist(frontier.rota.queueOf(hostOf(`${delivery.origin}/`)));
    } else if (!store.get(keys.scopePrefix + delivery.prefix)) {
      store.put(keys.scopePrefix + delivery.prefix, 1);
      workers.include(delivery.prefix);
    }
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

  private hasRoom(): boolean {
    const { fetch, limits } = this.config.settings;
    const { tally, folder } = this.options;
    if (!this.running || this.visits.size >= fetch.concurrency || folder.committer.behind) return false;
    const { downloaded, bytes } = tally.live.counters;
    return !limitReached(limits, { downloaded: downloaded + this.visits.size, bytes }, tally.crawlingMs);
  }

  private startVisit(): boolean {
    const { rota } = this.stages.frontier;
    const queue = rota.take();
    if (!queue) return false;
    const head = queue.head();
    if (!head) {
      rota.retire(queue);
      return true;
    }
    const slot = this.freeSlots.pop() ?? this.visits.size + 1;
    const visit = new Visit(this.stages, this.config, queue, head, slot);
    const ended = visit
      .run(this.abandonment.signal)
      .catch(this.options.onFailure)
      .finally(() => {
        this.visits.delete(visit);
        this.freeSlots.push(slot);
        this.startVisitsSoon();
      });
    this.visits.set(visit, { since: Date.now(), ended });
    return true;
  }
}
