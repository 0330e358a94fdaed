import { setTimeout as sleep } from "node:timers/promises";
import type { Directive, ShardReport, Trouble } from "../../crds/control.ts";
import { messageOf } from "../../crds/values/input-error.ts";
import type { AskShard } from "../browser/owners.ts";
import { prepareRestore } from "../checkpoint/prepare-restore.ts";
import { releaseHosts } from "../frontier/release-hosts.ts";
import { HandoffClient } from "../handoff/handoff-client.ts";
import { type Activity, ProgressLog } from "../logs/progress-log.ts";
import { depthsOf } from "../reports/load.ts";
import { type DiskWatch, isOutOfSpace } from "../storage/disk-watch.ts";
import { keys } from "../storage/keys.ts";
import { ClosingGaps } from "./closing-gaps.ts";
import { Crawler } from "./crawler.ts";
import { importSources } from "./import-sources.ts";
import { type Adjustment, isSettled, nextAction, type ShardSituation, type Work } from "./next-action.ts";
import type { Order, ShardOptions } from "./order.ts";
import { OutputManager } from "./output-manager.ts";
import { queueSeeds } from "./queue-seeds.ts";
import { type Revision, Revisions } from "./revisions.ts";
import { ShardPatch } from "./shard-patch.ts";
import type { ShardState } from "./shard-state.ts";

/** A running shard commits at least this often, to keep the time that it has crawled for. */
const HEARTBEAT_MS = 2000;
const RESTORE_RETRY_MS = 1000;

/** What can change from outside in the middle of a round. */
export interface Interrupts {
  closing: AbortSignal;
  newestAction: () => Directive["action"] | undefined;
  graceOver: () => boolean;
}

/** How far the shard has got with its directive. It is as of the last round, so that its parts agree. */
export type DirectiveStatus = Pick<ShardReport, "directive" | "epoch" | "settled" | "uploads">;

/** What is looked at anew in each round. */
interface Round {
  order: Order;
  planChecked: boolean;
  diskChecked: boolean;
  seedingTried: boolean;
  patchTried: boolean;
}

/** Brings a shard closer to its order, a round at a time. What to do is decided in next-action.ts, and done here. */
export class ControlLoop {
  directiveStatus: DirectiveStatus;
  readonly patch: ShardPatch;
  private readonly options: ShardOptions;
  private readonly state: ShardState;
  private readonly disk: DiskWatch;
  private readonly interrupts: Interrupts;
  private readonly revisions: Revisions;
  private readonly output: OutputManager;
  private readonly closingGaps: ClosingGaps;
  private readonly progress: ProgressLog;
  /** The crawler, the revision that it has, and the directive that it follows. */
  private active: { crawler: Crawler; revision: Revision; adopted?: Directive } | undefined;
  /** The revision whose seeds are known to be queued. */
  private seeded: Revision | undefined;
  private handoff: HandoffClient | undefined;
  private lastCommit = 0;
  private restoreFault: Trouble | undefined;
  private failure: { error: unknown } | undefined;

  constructor(options: ShardOptions, state: ShardState, disk: DiskWatch, interrupts: Interrupts) {
    this.options = options;
    this.state = state;
    this.disk = disk;
    this.interrupts = interrupts;
    this.revisions = new Revisions(state, options.hostname, interrupts.closing);
    this.output = new OutputManager(state, options.index);
    this.closingGaps = new ClosingGaps(state);
    this.patch = new ShardPatch(state);
    this.progress = new ProgressLog(state.logs, state.stats);
    this.directiveStatus = { directive: state.folder.store.get(keys.directive), epoch: -1, settled: false };
    // A step that failed halfway may have staged half of its changes.
    state.folder.committer.onSeal(() => this.throwIfFailed());
  }

  get crawler(): Crawler | undefined {
    return this.active?.crawler;
  }

  /** Those that the shard has read for itself, for the revision in use. */
  get lists(): ShardReport["lists"] {
    return this.active?.revision.sources?.lists;
  }

  /** It has a plan to crawl with, and nothing has failed. */
  get canCrawl(): boolean {
    return this.revisions.usable && !this.failure;
  }

  get fault(): Trouble | undefined {
    const full = this.disk.fault;
    const upload = this.output.uploader?.fault;
    if (full && upload) return { ...full, message: `${full.message}; ${upload.message}` };
    return (
      full ??
      this.restoreFault ??
      this.revisions.fault ??
      this.handoff?.fault ??
      this.crawler?.renders.pool.fault ??
      upload
    );
  }

  /** Says whether the shard's life is over. */
  async runRound(order: Order): Promise<boolean> {
    this.throwIfFailed();
    const round = { order, planChecked: false, diskChecked: false, seedingTried: false, patchTried: false };
    for (;;) {
      const action = nextAction(order.directive, this.observe(round));
      switch (action.kind) {
        case "restore":
          return this.restore(order);
        case "crawl":
        case "movePartitions":
        case "closeArchives":
        case "wait":
          return this.endRound(action, order);
        default:
          await this.adjust(action, round);
      }
    }
  }

  async leaveCrawl(): Promise<void> {
    await this.closingGaps.cancel();
    await Promise.all([this.disconnect(), this.crawler?.close(), this.output.close()]);
    this.active = undefined;
  }

  private observe({ order, planChecked, diskChecked, seedingTried, patchTried }: Round): ShardSituation {
    const { active, crawler, interrupts } = this;
    const { mailbox, checkpoints } = this.state;
    const plan = this.revisions.usable ? "usable" : "unusable";
    return {
      index: this.options.index,
      generation: mailbox.generation,
      closing: interrupts.closing.aborted,
      newestAction: interrupts.newestAction() ?? order.directive.action,
      plan: planChecked ? plan : "unchecked",
      disk: diskChecked ? this.disk.state : "unchecked",
      adopted: active?.adopted === order.directive,
      seedingOver: seedingTried || this.seeded === active?.revision,
      patchDue: !patchTried && this.patch.due(order.directive, crawler) !== undefined,
      lastCheckpoint: checkpoints.number,
      oldestCheckpoint: Math.min(...checkpoints.list.map(({ number }) => number)),
      hasNats: order.nats !== undefined,
      handoffGeneration: this.handoff?.generation,
      running: crawler?.isRunning ?? false,
      visits: crawler?.inFlight ?? 0,
      idleConnections: crawler?.services.fetcher.idleConnections ?? 0,
      graceOver: interrupts.graceOver(),
    };
  }

  private async adjust(action: Adjustment, round: Round): Promise<void> {
    const { order } = round;
    const { checkpoints } = this.state;
    switch (action.kind) {
      case "checkPlan":
        round.planChecked = true;
        return this.checkPlan(order);
      case "disconnect":
        return this.disconnect();
      case "adoptDirective":
        return this.adopt(order.directive);
      case "seed":
        round.seedingTried = true;
        return this.seed();
      case "queuePatch":
        round.patchTried = true;
        return this.patch.queue(order.directive, this.current.crawler, this.interrupts.closing);
      case "takeCheckpoint":
        return checkpoints.take(action.checkpoint, action.hasPart);
      case "pruneCheckpoints":
        return checkpoints.prune(action.oldest);
      case "connect":
        return this.connect(order);
      case "checkDisk": {
        const { output } = this.current.crawler.settings;
        const { spool, folder } = this.state;
        round.diskChecked = true;
        return this.disk.check(output, order.volumeSize, spool, folder.usage);
      }
      case "stopVisits":
        return this.current.crawler.setRunning(false);
      case "abandonVisits":
        return this.current.crawler.abandon();
    }
  }

  /** Does the round's work and commits it. Only what is committed is uploaded, reported and handed off. */
  private async endRound(work: Work, { directive, plan }: Order): Promise<boolean> {
    const { crawler, revision } = this.current;
    const { committer } = this.state.folder;
    const closing = this.interrupts.closing.aborted;
    this.doWork(work, directive);
    const quiet = crawler.inFlight === 0;
    const moved = directive.action !== "Move" || crawler.hasMoved;
    this.logProgress(crawler.isRunning ? "running" : quiet && moved ? "idle" : "stopping");

    const heartbeatDue = crawler.isRunning && Date.now() - this.lastCommit > HEARTBEAT_MS;
    if (committer.dirty || heartbeatDue || closing) {
      this.lastCommit = Date.now();
      await committer.commit();
    }
    const over = await this.reportGaps(directive, quiet && directive.action === "Stop");
    await this.output.update(crawler.config, directive, over);
    // A shard that a resize retires takes no part in the crawl's end.
    const isRetired = this.options.index >= (directive.resizeTo ?? directive.shards);
    if (closing && quiet && isRetired) await this.output.completeManifest();
    const settled = isSettled(directive, {
      quiet,
      moved,
      seeded: this.seeded === revision,
      planFault: this.revisions.fault !== undefined,
      wantsUpload: Boolean(plan.settings.output?.upload?.bucket),
      outputDone: over && this.output.done && !committer.dirty,
    });
    this.directiveStatus = { directive, epoch: directive.epoch, settled, uploads: this.output.uploader?.totals };
    this.handoff?.sendCommitted();
    return closing && quiet;
  }

  /** The first of the reports at the end. Says whether the crawl is over and the others may follow. */
  private async reportGaps(directive: Directive, hasStopped: boolean): Promise<boolean> {
    if (!hasStopped) return this.closingGaps.cancel().then(() => false);
    return this.closingGaps.update(directive, this.current.crawler, async (path) => {
      // An upload of an earlier report must not be taken for one of this.
      await this.output.close();
      this.state.uploads.add(path);
    });
  }

  private doWork({ kind }: Work, directive: Directive): void {
    const { crawler } = this.current;
    switch (kind) {
      case "crawl":
        crawler.setRunning(true);
        return crawler.queueDue();
      case "movePartitions":
        return crawler.movePartitions(directive);
      case "closeArchives":
        // This frees memory for sorting the indexes and writing the reports.
        crawler.services.workers.endIdleThreads();
        return this.state.archive.closeFiles();
      case "wait":
        return;
    }
  }

  private logProgress(activity: Activity): void {
    const { crawler } = this.current;
    this.progress.update(activity, crawler.settings.logs.progressEvery, () => {
      const load = crawler.load();
      return { ...depthsOf(load, this.state.stats.live.counters.queued), fetching: load.fetches.length };
    });
  }

  private async checkPlan(order: Order): Promise<void> {
    const revision = await this.revisions.resolve(order);
    if (!this.active) {
      const options = {
        state: this.state,
        index: this.options.index,
        onFailure: this.onFailure,
        askShard: this.askShard,
      };
      this.active = { crawler: new Crawler(revision.config, options), revision };
    } else if (revision !== this.active.revision) {
      this.active.crawler.configure(revision.config);
      this.active.revision = revision;
    }
    this.active.crawler.renders.pool.access = order.browsers;
  }

  private async adopt(directive: Directive): Promise<void> {
    const { folder, mailbox } = this.state;
    if (directive.epoch !== this.directiveStatus.epoch) folder.store.put(keys.directive, directive);
    mailbox.enter(directive.generation);
    const { crawler } = this.current;
    crawler.follow(directive);
    const { scheduler } = crawler.services.frontier;
    if (directive.action === "Run" && !scheduler.patchOnly) await releaseHosts(scheduler, folder);
    this.current.adopted = directive;
  }

  /** It is left unfinished only when the shard closes. */
  private async seed(): Promise<void> {
    const { crawler, revision } = this.current;
    const { folder, alerts } = this.state;
    if (await this.revisions.record(revision)) {
      // They were about the old settings, and come again if they still hold.
      alerts.clearAll();
      const { streamed = [], warnings = [] } = revision.sources ?? {};
      for (const message of [...warnings, ...(crawler.config.startCookies?.warnings ?? [])])
        alerts.raise({ key: message, message });
      if (!(await importSources(streamed, crawler, this.state, this.interrupts.closing))) return;
      await queueSeeds(crawler.config, crawler.services, folder);
      this.revisions.markSeeded(revision);
    }
    this.seeded = revision;
  }

  private connect({ directive, nats }: Order): void {
    const { crawler } = this.current;
    const { folder, mailbox, stats, checkpoints } = this.state;
    this.handoff =
      nats &&
      new HandoffClient({
        access: nats,
        crawl: directive.volumes[0] ?? "",
        index: this.options.index,
        mailbox,
        stats,
        committer: folder.committer,
        checkpoint: () => checkpoints.number,
        receive: (delivery) => crawler.receive(delivery),
        onMark: (mark) => crawler.budget.handleMark(mark),
        answerer: () => (crawler.config.rules.usesBrowser ? crawler.services.owners.answer : undefined),
        isBusy: () => crawler.isBusy,
        hasRoom: () => !folder.committer.behind && this.disk.state === "free",
        onFailure: this.onFailure,
      });
  }

  private async disconnect(): Promise<void> {
    await this.handoff?.close();
    this.handoff = undefined;
  }

  private async restore({ directive, source: otherJob }: Order): Promise<boolean> {
    const { closing: signal } = this.interrupts;
    const { index, path } = this.options;
    const source = (directive.restore?.job && otherJob) || path;
    await this.leaveCrawl();
    this.throwIfFailed();
    try {
      await prepareRestore(this.state.folder, this.state.checkpoints, { directive, index, source, signal });
      return true;
    } catch (error) {
      if (isOutOfSpace(error)) throw error;
      this.restoreFault = { reason: "RestoreWaiting", message: `cannot get the state to restore: ${messageOf(error)}` };
      await sleep(RESTORE_RETRY_MS, undefined, { signal }).catch(() => undefined);
      return signal.aborted;
    }
  }

  /** Every action but `restore` comes after `checkPlan`, which makes the crawler. */
  private get current(): NonNullable<ControlLoop["active"]> {
    if (!this.active) throw new Error("the shard acted before it had a plan");
    return this.active;
  }

  private readonly askShard: AskShard = (to, question) =>
    this.handoff?.ask(to, question) ?? Promise.reject(new Error("there is no connection to NATS"));

  private readonly onFailure = (error: unknown): void => {
    this.failure ??= { error };
  };

  private throwIfFailed(): undefined {
    if (this.failure) throw this.failure.error;
  }
}
