import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Trouble } from "../../crds/control.ts";
import { messageOf } from "../../crds/values/input-error.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import type { Committer } from "../storage/committer.ts";
import { type Delivery, fromStored } from "./delivery.ts";
import type { Mailbox } from "./mailbox.ts";
import { type Batch, decodeBatch, decodeMark, encode, type Mark } from "./messages.ts";
import type { NatsAccess, NatsLink } from "./nats-link.ts";
import { openLink } from "./open-link.ts";
import { Sender } from "./sender.ts";
import { StreamSweeper } from "./stream-sweeper.ts";
import { StreamWatch } from "./stream-watch.ts";

const HEARTBEAT_MS = 1000;
const RECONNECT_MS = 500;
/** NATS may be away this long, as when it starts beside the pods, before the status says so. */
const REPORT_AFTER_MS = 5000;

export interface HandoffOptions {
  access: NatsAccess;
  crawl: string;
  index: number;
  mailbox: Mailbox;
  stats: Pick<ShardStats, "committed" | "fetchedBytes">;
  committer: Pick<Committer, "whenDurable">;
  /** The number of this shard's latest checkpoint. */
  checkpoint: () => number;
  receive: (delivery: Delivery) => void;
  onMark: (mark: Mark) => void;
  /** Answers what another shard asks for its browser. Unset while the job has none. */
  answerer: () => ((question: Uint8Array) => Promise<Uint8Array>) | undefined;
  isBusy: () => boolean;
  /** While this is false, batches are left in NATS. */
  hasRoom: () => boolean;
  onFailure: (error: unknown) => void;
}

/** Carries batches and marks between this shard's mailbox and NATS, connecting again for as long as it takes. */
export class HandoffClient {
  readonly generation: number;
  private readonly options: HandoffOptions;
  private readonly stopped = new AbortController();
  private readonly senders = new Map<number, Sender>();
  private readonly watch = new StreamWatch();
  private readonly sweeper: StreamSweeper | undefined;
  private readonly running: Promise<void>;
  private link: NatsLink | undefined;
  private answering: NatsLink | undefined;
  private session = "";
  private problem: { since: number; cause: string } | undefined;
  private lastMark = { text: "", time: 0 };

  constructor(options: HandoffOptions) {
    this.options = options;
    this.generation = options.mailbox.generation;
    // One for each job is enough.
    this.sweeper = options.index === 0 ? new StreamSweeper(options.access, options.crawl) : undefined;
    this.running = this.run();
  }

  get fault(): Trouble | undefined {
    const cause = this.lastingProblem();
    if (cause === undefined) return undefined;
    return { reason: "NatsUnreachable", message: `cannot use NATS at ${this.options.access.url}: ${cause}` };
  }

  /** Sends what the last commit has made durable. */
  sendCommitted(): void {
    const { link } = this;
    const { mailbox, stats } = this.options;
    if (!link || mailbox.committed.generation !== this.generation) return;
    this.takeQuestions(link);
    const { downloaded, bytes } = stats.committed.counters;
    const { received } = mailbox.committed;
    const mark = {
      ...this.stamp(),
      session: this.session,
      received,
      sendingTo: [...this.senders].filter(([, sender]) => sender.isActive(this.stamp())).map(([to]) => to),
      busy: this.options.isBusy(),
      downloaded,
      bytes,
      fetchedBytes: stats.fetchedBytes,
      judgesClaims: true,
    };
    const text = JSON.stringify(mark);
    const time = performance.now();
    if (text !== this.lastMark.text || time - this.lastMark.time >= HEARTBEAT_MS) {
      link.sendMark(encode(mark));
      this.lastMark = { text, time };
    }
    for (const [to, sender] of this.senders) {
      sender
        .send(
          () => this.stamp(),
          (batch) => this.publish(link, to, batch),
        )
        .catch(this.options.onFailure);
    }
  }

  /** Rejects if NATS or the other shard is away. */
  async ask(to: number, question: Uint8Array): Promise<Uint8Array> {
    if (!this.link) throw new Error("there is no connection to NATS");
    return this.link.ask(to, question);
  }

  async close(): Promise<void> {
    this.stopped.abort();
    await Promise.all([this.link?.close(), this.sweeper?.close()]);
    await this.running;
  }

  /** Only once they may come: a shared server's permissions may not allow for their subject. */
  private takeQuestions(link: NatsLink): void {
    const answer = this.answering === link ? undefined : this.options.answerer();
    if (!answer) return;
    this.answering = link;
    link.onQuestion(answer);
  }

  private stamp(): Omit<Batch, "first" | "deliveries"> {
    return { from: this.options.index, generation: this.generation, checkpoint: this.options.checkpoint() };
  }

  private lastingProblem(): string | undefined {
    const now = performance.now();
    if (this.problem && now - this.problem.since >= REPORT_AFTER_MS) return this.problem.cause;
    const from = this.watch.overdue(now);
    if (from === undefined) return undefined;
    return `the links that shard ${from} sends do not arrive. The server's log may say why`;
  }

  private noteProblem(error: unknown): void {
    this.problem = { since: this.problem?.since ?? performance.now(), cause: messageOf(error) };
  }

  private async publish(link: NatsLink, to: number, batch: Batch): Promise<boolean> {
    try {
      await link.sendBatch(to, encode(batch));
      this.problem = undefined;
      return !this.stopped.signal.aborted;
    } catch (error) {
      // A full, missing or broken stream is the receiver's to mend and to report.
      if (/permission|payload/i.test(messageOf(error))) this.noteProblem(error);
      return false;
    }
  }

  private async run(): Promise<void> {
    const { access, crawl, index } = this.options;
    const { signal } = this.stopped;
    while (!signal.aborted) {
      let link: NatsLink | undefined;
      try {
        link = await openLink(access, crawl, index);
        await this.listen(link);
        this.noteProblem("the connection was lost");
      } catch (error) {
        this.noteProblem(error);
      }
      this.link = undefined;
      await link?.close();
      await sleep(RECONNECT_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  private async listen(link: NatsLink): Promise<void> {
    const { committer, hasRoom } = this.options;
    const { signal } = this.stopped;
    const batches = await link.batches();
    if (signal.aborted) return;
    link.onMark((bytes) => this.guarded(() => this.handleMark(decodeMark(bytes))));
    this.link = link;
    this.session = randomUUID();
    this.problem = undefined;
    this.sendCommitted();
    for await (const message of batches) {
      this.watch.noteBatch();
      while (!hasRoom()) await sleep(50, undefined, { signal });
      this.guarded(() => this.take(decodeBatch(message.data)));
      committer.whenDurable(() => link.acknowledge(message));
    }
  }

  /** What fails here has failed in the store, not in NATS. */
  private guarded(step: () => void): void {
    try {
      if (!this.stopped.signal.aborted) step();
    } catch (error) {
      this.options.onFailure(error);
    }
  }

  private take(batch: Batch | undefined): void {
    const { mailbox, checkpoint, receive } = this.options;
    if (batch?.generation !== this.generation || batch.checkpoint > checkpoint()) return;
    if (!mailbox.accept(batch.from, batch.first, batch.deliveries.length)) return;
    for (const delivery of batch.deliveries) receive(fromStored(delivery));
  }

  private handleMark(mark: Mark | undefined): void {
    const { index, mailbox, checkpoint, hasRoom, onMark } = this.options;
    if (mark?.generation !== this.generation || mark.from === index) return;
    const sender = this.senders.get(mark.from) ?? new Sender(mark.from, mailbox, this.options.receive);
    this.senders.set(mark.from, sender);
    // The receiver's part of that checkpoint may lack these batches, so ours must still hold them.
    sender.handleMark(mark, mark.checkpoint > checkpoint() ? undefined : mark.received[index]);
    onMark(mark);
    const now = performance.now();
    this.watch.handleMark(mark.from, mark.sendingTo.includes(index) && hasRoom(), now);
    // That ends `listen`, and the next link makes a new stream. A link that fails to close is lost all the same.
    if (this.watch.shouldReplace(now)) this.link?.close().catch(() => undefined);
  }
}
