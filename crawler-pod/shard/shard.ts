import { setTimeout as sleep } from "node:timers/promises";
import type { ShardReport } from "../../crds/control.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { RateMeter } from "../stats/rate-meter.ts";
import type { DiskWatch } from "../storage/disk-watch.ts";
import { ShardFolder } from "../storage/shard-folder.ts";
import { ControlLoop } from "./control-loop.ts";
import type { Crawler } from "./crawler.ts";
import { graceMs, SHORT_GRACE_MS } from "./next-action.ts";
import type { Order, ShardOptions } from "./order.ts";
import { openShardState, type ShardState } from "./shard-state.ts";

const STEADY_WAIT_MS = 10_000;
const ROUND_MS = 200;
/** A commit costs as much as several documents, so a shard with no processor time to spare commits less often. */
const SATURATED_ROUND_MS = 1000;
const COUNTING = "Counting the files on the volume against spec.storage.size";

/** One shard of a crawl. It is given a folder and orders, and gives reports; it knows nothing of who gives them. */
export class Shard {
  /** Resolves after `close` and after a restore, and rejects on a failure. The folder can then be opened again. */
  readonly ended: Promise<void>;
  readonly state: ShardState;
  readonly disk: DiskWatch;
  private readonly index: number;
  private readonly loop: ControlLoop;
  private readonly rates = new RateMeter();
  private readonly closing = new AbortController();
  private order: Order | undefined;
  /** When the fetches under way are cut off, once the shard is not to run. */
  private cutOffAt = Infinity;

  private constructor(options: ShardOptions, state: ShardState, disk: DiskWatch) {
    this.state = state;
    this.disk = disk;
    this.index = options.index;
    this.loop = new ControlLoop(options, state, disk, {
      closing: this.closing.signal,
      newestAction: () => this.order?.directive.action,
      graceOver: () => Date.now() >= this.cutOffAt,
    });
    this.ended = this.run();
  }

  static async open(options: ShardOptions, disk: DiskWatch): Promise<Shard> {
    const folder = await ShardFolder.open(options.path, options.job);
    try {
      const state = openShardState(folder);
      await state.checkpoints.completeInterrupted();
      return new Shard(options, state, disk);
    } catch (error) {
      await folder.close();
      throw error;
    }
  }

  get crawler(): Crawler | undefined {
    return this.loop.crawler;
  }

  obey(order: Order): void {
    const { volumes, epoch, action } = order.directive;
    const newest = (this.order ?? this.loop.directiveStatus).directive?.epoch ?? 0;
    // A volume that came back empty must not join in, or it would pass for a shard with nothing left to do.
    if (volumes[this.index] !== this.state.folder.volume || epoch < newest) return;
    if (action !== this.order?.directive.action)
      this.cutOffAt = Date.now() + graceMs(order.directive, this.closing.signal.aborted);
    this.order = order;
    if (action !== "Run") this.crawler?.setRunning(false);
  }

  report(): ShardReport {
    const { folder, stats, mailbox, checkpoints } = this.state;
    const { counters, crawlingMs, seedFailures, failingSeeds, alerts, results } = stats.committed;
    return {
      volume: folder.volume,
      ...this.loop.directiveStatus,
      counters,
      crawlingMs,
      seedFailures: [...seedFailures, ...Object.values(failingSeeds)],
      alerts: Object.values(alerts),
      lists: this.loop.lists,
      results,
      patch: this.loop.patch.report(),
      health: this.crawler?.health(),
      sent: mailbox.committed.sent,
      received: mailbox.committed.received,
      confirmed: mailbox.committed.confirmed,
      checkpoints: checkpoints.list,
      documentsPerSecond: this.rates.perSecond("downloaded"),
      bytesPerSecond: this.rates.perSecond("bytes"),
      waiting: this.disk.state === "counting" ? COUNTING : this.crawler?.explainWait(),
      fault: this.loop.fault,
    };
  }

  /** The lengths up to which the files that are still growing are committed. */
  committedLengths(): Record<string, number> {
    return this.state.folder.committer.committedLengths;
  }

  private get isSteady(): boolean {
    return [this.order?.directive, this.loop.directiveStatus.directive].every(
      (directive) => directive?.action === "Run" || directive?.action === "Pause",
    );
  }

  /** After a resize, the status says that the job runs a moment before its shards do. */
  async awaitSteady(): Promise<void> {
    const deadline = Date.now() + STEADY_WAIT_MS;
    const isEnding = (): boolean => this.closing.signal.aborted || this.order?.directive.action === "Stop";
    while (!this.isSteady && !isEnding() && Date.now() < deadline) await sleep(50);
  }

  /** The crawler, while users may edit what it has queued: not while partitions move or after the end. */
  editable(): Crawler {
    if (this.isSteady && this.crawler && this.loop.canCrawl && !this.closing.signal.aborted) return this.crawler;
    throw new InputError("the job must be running or paused for that", "NotEditable");
  }

  /** Stops cleanly: commits what is done and closes the archive file. */
  close(): Promise<void> {
    if (!this.closing.signal.aborted) this.cutOffAt = Math.min(this.cutOffAt, Date.now() + SHORT_GRACE_MS);
    this.closing.abort();
    this.crawler?.setRunning(false);
    return this.ended;
  }

  /** A new directive is not kept waiting. */
  private roundMsAfter(last: Order | undefined): number {
    const isSteady = this.crawler?.mayCommitLate && last?.directive.epoch === this.order?.directive.epoch;
    return isSteady ? SATURATED_ROUND_MS : ROUND_MS;
  }

  private async run(): Promise<void> {
    const { folder, stats } = this.state;
    try {
      for (let over = false; !over;) {
        const { order } = this;
        const start = Date.now();
        over = this.order ? await this.loop.runRound(this.order) : this.closing.signal.aborted;
        if (this.order) this.rates.sample(stats.committed.counters, performance.now());
        while (!over && Date.now() - start < this.roundMsAfter(order) && !folder.committer.due)
          await sleep(ROUND_MS / 4);
      }
    } finally {
      await this.loop.leaveCrawl();
      await folder.close();
    }
  }
}
