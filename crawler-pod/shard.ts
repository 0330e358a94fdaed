import { setTimeout as sleep } from "node:timers/promises";
import type { Directive, ShardReport } from "../crds/control.ts";
import type { CrawlPlan } from "../crds/crawl-plan.ts";
import { Crawler } from "./crawler.ts";
import { RateMeter } from "./reports/rate-meter.ts";
import { Tally } from "./reports/tally.ts";
import { ShardFolder } from "./shard-folder.ts";

const COMMIT_INTERVAL_MS = 200;
/** A running shard commits at least this often, to keep the time that it has crawled for. */
const HEARTBEAT_MS = 2000;
/** How long fetches get to finish when a user pauses or stops the crawl. Those cut off are repeated on resuming. */
const GRACE_MS = 10_000;
const SHUTDOWN_GRACE_MS = 2000;

export interface ShardOptions {
  path: string;
  /** Tells this job's folder from another's. */
  job: string;
  /** Goes into the archive files' names. */
  hostname: string;
}

/** A directive with the plan of its revision. */
export interface Order {
  directive: Directive;
  plan: CrawlPlan;
}

/** One shard of a crawl. It is given a folder and orders, and gives reports; it knows nothing of who gives them. */
export class Shard {
  /** Resolves after `close`, and rejects if the shard fails. Either way the folder can then be opened again. */
  readonly ended: Promise<void>;
  private readonly folder: ShardFolder;
  private readonly tally: Tally;
  private readonly crawler: Crawler;
  private readonly rates = new RateMeter();
  private order: Order;
  private orderedAt = Date.now();
  private adoptedRevision = "";
  private obeyed = { epoch: -1, settled: false };
  private lastCommit = 0;
  private closeBy: number | undefined;
  private failure: { error: unknown } | undefined;

  private constructor(folder: ShardFolder, hostname: string, order: Order) {
    this.folder = folder;
    this.order = order;
    this.tally = new Tally(folder.store, folder.committer);
    const onFailure = (error: unknown): void => void (this.failure ??= { error });
    this.crawler = new Crawler(order.plan, { folder, tally: this.tally, hostname, onFailure });
    // A visit that failed halfway may have staged half of its changes.
    folder.committer.onSeal(() => this.throwIfFailed());
    this.ended = this.run();
  }

  static async open({ path, job, hostname }: ShardOptions, order: Order): Promise<Shard> {
    return new Shard(await ShardFolder.open(path, job), hostname, order);
  }

  obey(order: Order): void {
    if (order.directive.action !== this.order.directive.action) this.orderedAt = Date.now();
    this.order = order;
    if (order.directive.action !== "Run") this.crawler.setRunning(false);
  }

  report(): ShardReport {
    return {
      ...this.obeyed,
      ...this.tally.committed,
      documentsPerSecond: this.rates.perSecond("downloaded"),
      bytesPerSecond: this.rates.perSecond("bytes"),
      waiting: this.crawler.explainWait(),
    };
  }

  /** The lengths up to which the files that are still growing are committed. */
  committedLengths(): Record<string, number> {
    return this.folder.committer.committedLengths;
  }

  /** Stops cleanly: commits what is done and closes the archive file. */
  close(): Promise<void> {
    this.closeBy ??= Date.now() + SHUTDOWN_GRACE_MS;
    this.crawler.setRunning(false);
    return this.ended;
  }

  private async run(): Promise<void> {
    try {
      for (let closed = false; !closed;) {
        const next = Date.now() + COMMIT_INTERVAL_MS;
        closed = await this.step();
        while (!closed && Date.now() < next && !this.folder.committer.behind) await sleep(COMMIT_INTERVAL_MS / 4);
      }
    } finally {
      await this.crawler.close();
      await this.folder.close();
    }
  }

  /** Brings the shard closer to its order, and commits. Says whether it has closed. */
  private async step(): Promise<boolean> {
    this.throwIfFailed();
    const { crawler } = this;
    const { committer } = this.folder;
    while (this.order.directive.revision !== this.adoptedRevision) await this.adopt(this.order);

    const { directive } = this.order;
    const closing = this.closeBy !== undefined;
    const running = directive.action === "Run" && !closing;
    crawler.setRunning(running);
    if (!running && Date.now() >= this.cutOffTime()) await crawler.abandon();
    const settled = running || crawler.inFlight === 0;
    if (settled && (closing || directive.action === "Stop")) crawler.closeArchive();

    const changed = directive.epoch !== this.obeyed.epoch || settled !== this.obeyed.settled;
    if (committer.dirty || changed || closing || (running && Date.now() - this.lastCommit > HEARTBEAT_MS)) {
      this.lastCommit = Date.now();
      await committer.commit();
    }
    this.obeyed = { epoch: directive.epoch, settled };
    this.rates.sample(this.tally.committed.counters, performance.now());
    return closing && settled;
  }

  private async adopt({ directive, plan }: Order): Promise<void> {
    await this.folder.recordPlan(plan, directive.revision);
    await this.crawler.adopt(plan, directive.revision);
    this.adoptedRevision = directive.revision;
  }

  /** At a limit, fetches that have begun are completed however long they take, as in Heritrix. */
  private cutOffTime(): number {
    const atLimit = this.order.directive.ending?.endsWith("Limit");
    return Math.min(this.closeBy ?? Infinity, atLimit ? Infinity : this.orderedAt + GRACE_MS);
  }

  private throwIfFailed(): undefined {
    if (this.failure) throw this.failure.error;
  }
}
