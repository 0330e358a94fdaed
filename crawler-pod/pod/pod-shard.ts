import type { Logger } from "pino";
import type { ShardAnswer } from "../../crds/control.ts";
import type { Order, ShardOptions } from "../shard/order.ts";
import type { Shard } from "../shard/shard.ts";
import { ShardSupervisor } from "../shard/shard-supervisor.ts";
import { LateStop } from "./late-stop.ts";
import type { ServedShard } from "./served-shard.ts";

/** The pod's shard: open while the job goes on, and closed once it has ended, when the pod only serves files. */
export class PodShard implements ServedShard {
  /** The job has ended and nothing is writing to the volume. */
  closed = false;
  uploaded: ServedShard["uploaded"];
  private readonly options: ShardOptions;
  private readonly log: Logger;
  private supervisor: ShardSupervisor | undefined;
  private changing = Promise.resolve();
  private lastOrder = "";
  private lateStop: LateStop | undefined;

  constructor(options: ShardOptions, log: Logger) {
    this.options = options;
    this.log = log;
  }

  /** Without an order, as when the status is lost, the shard goes on as it was. */
  keepOpen(order: Order | undefined): void {
    this.lateStop = undefined;
    this.open(order);
  }

  /** Catches up on a stop that did not wait for this shard: its files are closed and uploaded. Call it until `closed`. */
  finish(order: Order): void {
    const { directive } = order;
    if (this.lateStop?.epoch !== directive.epoch) this.lateStop = new LateStop(directive, this.options.index);
    this.lateStop.observe(this.supervisor?.report(), Date.now());
    if (this.lateStop.isOver) void this.close();
    else this.open(order);
  }

  private open(order: Order | undefined): void {
    this.changing = this.changing.then(() => {
      this.closed = false;
      this.supervisor ??= new ShardSupervisor(this.options, (err) => this.log.error({ err }, "the shard failed"));
      const summary = JSON.stringify([order?.directive, order?.secrets, order?.volumeSize]);
      if (!order || summary === this.lastOrder) return;
      this.lastOrder = summary;
      this.log.info({ action: order.directive.action, epoch: order.directive.epoch }, "obeying");
      this.supervisor.obey(order);
    });
  }

  close(): Promise<void> {
    this.changing = this.changing.then(async () => {
      await this.supervisor?.close();
      this.supervisor = undefined;
      this.lastOrder = "";
      this.closed = true;
    });
    return this.changing;
  }

  report(): ShardAnswer {
    return (
      this.supervisor?.report() ?? { reason: "Starting", message: "waiting for the API server to tell of the job" }
    );
  }

  get root(): string {
    return this.options.path;
  }

  get unfinishedStop(): string | undefined {
    return this.lateStop?.failure;
  }

  /** While it catches up on a stop, readers wait: it is about to be closed under them. */
  get shard(): Shard | undefined {
    return this.lateStop ? undefined : this.supervisor?.shard;
  }
}
