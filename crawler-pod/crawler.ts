import { join } from "node:path";
import type { Directive } from "../crds/control.ts";
import type { CrawlPlan } from "../crds/crawl-plan.ts";
import type { Settings } from "../crds/settings.ts";
import type { Books } from "./books.ts";
import { type Configuration, configure } from "./configuration.ts";
import { HttpFetcher } from "./fetch/http-fetcher.ts";
import { Frontier } from "./frontier/frontier.ts";
import { keys } from "./frontier/keys.ts";
import type { Delivery } from "./handoff/delivery.ts";
import { JobBudget } from "./handoff/job-budget.ts";
import { PartitionMover, receiveEntry } from "./handoff/partition-mover.ts";
import { Router } from "./handoff/router.ts";
import { SPOOL_FOLDER } from "./layout.ts";
import { explainWait } from "./reports/waiting.ts";
import { RobotsBook } from "./robots/robots-book.ts";
import { Scope } from "./scope/scope.ts";
import type { CrawlUri } from "./uri/crawl-uri.ts";
import { seedUrl } from "./uri/resolve-link.ts";
import { hostOf } from "./uri/url-parts.ts";
import { type Stages, Visit } from "./visit.ts";
import { WorkerPool } from "./workers/worker-pool.ts";

export interface CrawlerOptions {
  books: Books;
  index: number;
  hostname: string;
  /** A visit failed for a reason that is not its URI's, such as the disk. Nothing more may be committed. */
  onFailure: (error: unknown) => void;
}

/** Wires the stages together, and keeps as many visits going as the settings allow. */
export class Crawler {
  readonly budget: JobBudget;
  private readonly options: CrawlerOptions;
  private readonly stages: Stages;
  private readonly router: Router;
  private config: Configuration;
  private followed = { revision: "", generation: 0 };
  private mover: PartitionMover | undefined;
  private readonly visits = new Map<Visit, { since: number; ended: Promise<void> }>();
  /** Numbers for crawl.log's thread field. */
  private readonly freeSlots: number[] = [];
  private abandonment = new AbortController();
  private running = false;
  private startScheduled = false;

  constructor(plan: CrawlPlan, options: CrawlerOptions) {
    const { folder, archive, logs, tally, mailbox } = options.books;
    const { store } = folder;
    this.options = options;
    this.config = configure(plan, options.hostname);
    this.budget = new JobBudget(tally);
    this.router = new Router(options.index, mailbox, (finding) => this.receive(finding));
    const addedPrefixes = Array.from(store.scan(keys.scopePrefix), ([prefix]) => prefix);
    this.stages = {
      frontier: new Frontier(store, tally, () => this.startVisitsSoon()),
      robots: new RobotsBook(store),
      fetcher: new HttpFetcher(join(folder.path, SPOOL_FOLDER)),
      workers: new WorkerPool({ settings: this.settings.scope, seeds: plan.seeds, addedPrefixes }),
      archive,
      logs,
      tally,
      deliver: (finding) => this.router.route(finding),
    };
  }

  get settings(): Settings {
    return this.config.settings;
  }

  get inFlight(): number {
    return this.visits.size;
  }

  /** Takes on a directive's layout and its plan. */
  async follow({ action, generation, shards, revision }: Directive, plan: CrawlPlan): Promise<void> {
    if (generation !== this.followed.generation) {
      this.followed.generation = generation;
      this.mover = undefined;
      this.router.setShards(shards);
      this.budget.reset(shards);
    }
    // Seeds wait until the partitions are where they belong.
    if (revision === this.followed.revision || action === "Move" || action === "Restore") return;
    await this.options.books.folder.recordPlan(plan, revision);
    this.config = configure(plan, this.options.hostname);
    this.stages.workers.setScope(this.settings.scope, plan.seeds);
    await this.queueSeeds(plan, revision);
    this.followed.revision = revision;
  }

  /** Sends some of the partitions that a resize takes away. Says whether all are sent. */
  moveSome({ shards: from, resizeTo: to = from }: Directive): boolean {
    if (!this.mover) {
      this.router.setShards(to);
      this.stages.frontier.rota.keepOnly((host) => this.router.owns(host));
      this.stages.robots.dropCache();
      this.mover = new PartitionMover(this.options.books, { index: this.options.index, from, to });
    }
    this.mover.step();
    return this.mover.done;
  }

  receive(delivery: Delivery): void {
    const { frontier, robots, workers, tally } = this.stages;
    const { store } = this.options.books.folder;
    if ("uri" in delivery) frontier.admit(delivery.uri);
    else if ("key" in delivery) receiveEntry(this.options.books, frontier, delivery.key, delivery.value);
    else if ("totals" in delivery) tally.takeOver(delivery.totals);
    else if ("robots" in delivery) {
      robots.learn(delivery.origin, delivery.robots, this.settings.robots.refresh);
      frontier.rota.enlist(frontier.rota.queueOf(hostOf(`${delivery.origin}/`)));
    } else if (!store.get(keys.scopePrefix + delivery.prefix)) {
      store.put(keys.scopePrefix + delivery.prefix, 1);
      workers.include(delivery.prefix);
    }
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
    this.setRunning(false);
    await this.abandon();
    await this.stages.workers.close();
    this.stages.frontier.rota.close();
  }

  /** Every shard has the whole list, and queues the seeds of its own hosts. */
  private async queueSeeds({ seeds }: CrawlPlan, revision: string): Promise<void> {
    const { store, committer } = this.options.books.folder;
    if (store.get(keys.seeded) === revision) return;
    const scope = new Scope(this.settings.scope, seeds);
    for (const { target } of seeds.filter(({ kind }) => kind === "seed")) {
      const uri: CrawlUri = { url: seedUrl(target), hops: "", seed: true };
      if (!this.router.owns(hostOf(uri.url))) continue;
      const verdict = scope.decide(uri);
      if (verdict.accept) this.receive({ uri });
      else this.stages.tally.seedFailed(uri.url, `${verdict.name} rejects it`);
      if (committer.behind) await committer.commit();
    }
    store.put(keys.seeded, revision);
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
    const { folder, mailbox } = this.options.books;
    if (!this.running || this.inFlight >= this.settings.fetch.concurrency) return false;
    return !folder.committer.behind && !mailbox.congested && this.budget.allowsAnother(this.settings, this.inFlight);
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
