import { setTimeout as sleep } from "node:timers/promises";
import { type Directive, participants, type ShardReport, type Trouble } from "../../crds/control.ts";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import type { Secrets } from "../auth/credentials.ts";
import type { ShardSource } from "../checkpoint/copy-state.ts";
import { prepareRestore } from "../checkpoint/prepare-restore.ts";
import { HandoffClient } from "../handoff/handoff-client.ts";
import type { NatsAccess } from "../handoff/nats-link.ts";
import { ProgressLog } from "../logs/progress-log.ts";
import { RateMeter } from "../stats/rate-meter.ts";
import { type DiskWatch, isOutOfSpace } from "../storage/disk-watch.ts";
import { keys } from "../storage/keys.ts";
import { ShardFolder } from "../storage/shard-folder.ts";
import { Crawler } from "./crawler.ts";
import { importSource } from "./import-source.ts";
import { OutputManager } from "./output-manager.ts";
import { type Revision, Revisions } from "./revisions.ts";
import { type ShardState, openShardState } from "./shard-state.ts";

const COMMIT_INTERVAL_MS = 200;
/** A running shard commits at least this often, to keep the time that it has crawled for. */
const HEARTBEAT_MS = 2000;
/** How long fetches get to finish when a user pauses or stops the crawl. Those cut off are repeated later. */
const GRACE_MS = 10_000;
/** The same for a shutdown and a resize, which others are waiting for. */
const SHORT_GRACE_MS = 2000;
const RESTORE_RETRY_MS = 1000;

export interface ShardOptions {
  path: string;
  index: number;
  /** Tells this job's folder from another's. */
  job: string;
  /** Goes into the archive files' names. */
  hostname: string;
}

/** A directive with what it takes to obey it. */
export interface Order {
  directive: Directive;
  plan: CrawlPlan;
  secrets: Secrets;
  nats?: NatsAccess;
  /** This shard's namesake in the job that is restored from. */
  source?: ShardSource;
}

/** One shard of a crawl. It is given a folder and orders, and gives reports; it knows nothing of who gives them. */
export class Shard {
  /** Resolves after `close` and after a restore, and rejects on a failure. The folder can then be opened again. */
  readonly ended: Promise<void>;
  readonly state: ShardState;
  readonly disk: DiskWatch;
  crawler: Crawler | undefined;
  private readonly options: ShardOptions;
  private readonly rates = new RateMeter();
  private readonly closing = new AbortController();
  private readonly dispatch: OutputManager;
  private readonly progress: ProgressLog;
  private readonly revisions: Revisions;
  /** The revision that the crawler has, and the one whose seeds are known to be queued. */
  private inUse: Revision | undefined;
  private seeded: Revision | undefined;
  private handoff: HandoffClient | undefined;
  private order: Order | undefined;
  private obeyed: Pick<ShardReport, "directive" | "epoch" | "settled">;
  /** When the fetches under way are cut off, once the shard is not to run. */
  private cutOffAt = Infinity;
  private lastCommit = 0;
  /** As of the last step, so that they agree with `settled`. */
  private uploads: ShardReport["uploads"];
  private restoreFault: Trouble | undefined;
  private failure: { error: unknown } | undefined;

  private constructor(options: ShardOptions, state: ShardState, disk: DiskWatch) {
    this.options = options;
    this.state = state;
    this.disk = disk;
    this.dispatch = new OutputManager(state, options.index);
    this.progress = new ProgressLog(state);
    this.revisions = new Revisions(state, options.hostname, this.closing.signal);
    this.obeyed = { directive: state.folder.store.get(keys.directive), epoch: -1, settled: false };
    // A step that failed halfway may have staged half of its changes.
    state.folder.committer.onSeal(() => this.throwIfFailed());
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

  obey(order: Order): void {
    const { volumes, epoch, action } = order.directive;
    const newest = (this.order ?? this.obeyed).directive?.epoch ?? 0;
    // A volume that came back empty must not join in, or it would pass for a shard with nothing left to do.
    if (volumes[this.options.index] !== this.state.folder.volume || epoch < newest) return;
    if (action !== this.order?.directive.action) this.cutOffAt = Date.now() + this.graceFor(order.directive);
    this.order = order;
    if (action !== "Run") this.crawler?.setRunning(false);
  }

  report(): ShardReport {
    const { folder, stats, mailbox, checkpoints } = this.state;
    const { counters, crawlingMs, seedFailures, alerts } = stats.committed;
    return {
      volume: folder.volume,
      ...this.obeyed,
      counters,
      crawlingMs,
      seedFailures,
      alerts: Object.values(alerts),
      sent: mailbox.committed.sent,
      received: mailbox.committed.received,
      checkpoints: checkpoints.list,
      documentsPerSecond: this.rates.perSecond("downloaded"),
      bytesPerSecond: this.rates.perSecond("bytes"),
      waiting: this.crawler?.explainWait(),
      uploads: this.uploads,
      fault: this.faultNow(),
    };
  }

  /** The lengths up to which the files that are still growing are committed. */
  committedLengths(): Record<string, number> {
    return this.state.folder.committer.committedLengths;
  }

  /** The crawler, while users may edit what it has queued: not while partitions move or after the end. */
  editable(): Crawler {
    const calm = [this.order?.directive, this.obeyed.directive].every(
      (one) => one?.action === "Run" || one?.action === "Pause",
    );
    if (calm && this.crawler && this.revisions.usable && !this.closing.signal.aborted && !this.failure)
      return this.crawler;
    throw new InputError("the job must be running or paused for that", "NotEditable");
  }

  /** Stops cleanly: commits what is done and closes the archive file. */
  close(): Promise<void> {
    if (!this.closing.signal.aborted) this.cutOffAt = Math.min(this.cutOffAt, Date.now() + SHORT_GRACE_MS);
    this.closing.abort();
    this.crawler?.setRunning(false);
    return this.ended;
  }

  private faultNow(): Trouble | undefined {
    const full = this.disk.fault;
    const upload = this.dispatch.uploader?.fault;
    if (full && upload) return { ...full, message: `${full.message}; ${upload.message}` };
    return full ?? this.restoreFault ?? this.revisions.fault ?? this.handoff?.fault ?? upload;
  }

  private graceFor({ action, ending }: Directive): number {
    if (this.closing.signal.aborted || action === "Drain") return SHORT_GRACE_MS;
    // At a limit, fetches that have begun are completed however long they take, as in Heritrix.
    return action === "Run" || ending?.endsWith("Limit") ? Infinity : GRACE_MS;
  }

  private async run(): Promise<void> {
    const { folder } = this.state;
    try {
      for (let over = false; !over;) {
        const next = Date.now() + COMMIT_INTERVAL_MS;
        over = this.order ? await this.step(this.order) : this.closing.signal.aborted;
        while (!over && Date.now() < next && !folder.committer.behind) await sleep(COMMIT_INTERVAL_MS / 4);
      }
    } finally {
      await this.leaveCrawl();
      await folder.close();
    }
  }

  /** Brings the shard closer to its order, and commits. Says whether the shard's life is over. */
  private async step(order: Order): Promise<boolean> {
    this.throwIfFailed();
    const { directive } = order;
    const { folder, mailbox, archive, stats } = this.state;
    if (directive.action === "Restore" && mailbox.generation !== directive.generation) return this.restore(order);

    const crawler = await this.align(order);
    await this.disk.check(crawler.settings.output.minFreeSpace, crawler.settings.output.paths);
    const closing = this.closing.signal.aborted;
    const running =
      !closing &&
      !this.disk.fault &&
      this.revisions.usable &&
      [directive, this.order?.directive].every((d) => d?.action === "Run");
    crawler.setRunning(running);
    if (!running && (this.disk.fault || Date.now() >= this.cutOffAt)) await crawler.abandon();
    const moved = directive.action !== "Move" || crawler.moveSome(directive);
    const quiet = crawler.inFlight === 0;
    const over = quiet && directive.action === "Stop";
    if (over || (quiet && closing)) archive.closeFiles();
    if (running) crawler.queueRevisits();
    const state = running ? "running" : quiet && moved ? "still" : "settling";
    this.progress.update(state, crawler.settings.logs.progressEvery, () => crawler.load());

    if (folder.committer.dirty || (running && Date.now() - this.lastCommit > HEARTBEAT_MS) || closing) {
      this.lastCommit = Date.now();
      await folder.committer.commit();
    }
    await this.dispatch.update(crawler.config, directive, over);
    this.uploads = this.dispatch.uploader?.totals;
    // Settings that cannot be used may hold seeds or a bucket, so the shard must not pass for one with nothing to do.
    const followed = !this.revisions.fault;
    const ended =
      over &&
      this.dispatch.done &&
      !folder.committer.dirty &&
      (followed || !order.plan.settings.output?.upload?.bucket);
    // Nor must one that was closed while it took a journal in, before its seeds.
    const begun = followed && this.seeded === this.inUse;
    const settled = moved && (directive.action === "Run" ? begun : directive.action === "Stop" ? ended : quiet);
    this.obeyed = { directive, epoch: directive.epoch, settled };
    this.handoff?.dispatch();
    this.rates.sample(stats.committed.counters, performance.now());
    return closing && quiet;
  }

  /** Takes on what a directive says besides its action: the layout, the plan and the checkpoints. */
  private async align({ directive, plan, secrets, nats }: Order): Promise<Crawler> {
    const { state, disk } = this;
    const { folder, mailbox, checkpoints } = state;
    const { index } = this.options;
    const onFailure = (error: unknown): void => void (this.failure ??= { error });
    const revision = await this.revisions.resolve(directive, plan, secrets);
    if (revision !== this.inUse) this.crawler?.configure(revision.config);
    this.inUse = revision;
    const crawler = (this.crawler ??= new Crawler(revision.config, { state, index, onFailure }));

    const shards = participants(directive);
    const handsOff = shards > 1 && index < shards && directive.action !== "Stop" && directive.action !== "Restore";
    if (!handsOff || this.handoff?.generation !== directive.generation) await this.hangUp();
    if (directive.epoch !== this.obeyed.epoch) folder.store.put(keys.directive, directive);
    mailbox.enter(directive.generation);
    crawler.follow(directive);
    // Seeds wait until the partitions are where they belong.
    if (directive.action !== "Move" && directive.action !== "Restore") await this.seed(crawler, revision);

    const { checkpoint } = directive;
    if (checkpoint && checkpoint.number > checkpoints.number) {
      await checkpoints.take(checkpoint, !checkpoint.done && index < checkpoint.shards);
    }
    await checkpoints.prune(checkpoint?.oldest ?? 0);

    if (handsOff && nats) {
      this.handoff ??= new HandoffClient({
        access: nats,
        crawl: directive.volumes[0] ?? "",
        index,
        state,
        receive: (delivery) => crawler.receive(delivery),
        onMark: (mark) => crawler.budget.handleMark(mark),
        hasRoom: () => !folder.committer.behind && !disk.fault,
        onFailure,
      });
    }
    return crawler;
  }

  private async seed(crawler: Crawler, revision: Revision): Promise<void> {
    if (revision === this.seeded || !this.revisions.usable) return;
    if (await this.revisions.record(revision)) {
      // They were about the old settings, and come again if they still hold.
      this.state.stats.live.alerts = {};
      const { streamed = [], warnings = [] } = revision.sources ?? {};
      for (const message of warnings) this.state.raise({ key: message, message });
      for (const source of streamed)
        if (!(await importSource(crawler, this.state, source, this.closing.signal))) return;
      await crawler.queueSeeds();
      this.revisions.markTaken(revision);
    }
    this.seeded = revision;
  }

  private async restore({ directive, source }: Order): Promise<boolean> {
    const { signal } = this.closing;
    const { index, path } = this.options;
    await this.leaveCrawl();
    this.throwIfFailed();
    try {
      await prepareRestore(this.state, {
        directive,
        index,
        source: (directive.restore?.job && source) || path,
        signal,
      });
      return true;
    } catch (error) {
      if (isOutOfSpace(error)) throw error;
      this.restoreFault = { reason: "RestoreWaiting", message: `cannot get the state to restore: ${messageOf(error)}` };
      await sleep(RESTORE_RETRY_MS, undefined, { signal }).catch(() => undefined);
      return signal.aborted;
    }
  }

  private async hangUp(): Promise<void> {
    await this.handoff?.close();
    this.handoff = undefined;
  }

  private async leaveCrawl(): Promise<void> {
    await Promise.all([this.hangUp(), this.crawler?.close(), this.dispatch.close()]);
    this.crawler = undefined;
  }

  private throwIfFailed(): undefined {
    if (this.failure) throw this.failure.error;
  }
}
