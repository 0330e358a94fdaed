import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { extname } from "node:path";
import { CORES_VARIABLE } from "../../crawler-pod/limits/capacity.ts";
import type { Order, ShardOptions } from "../../crawler-pod/shard/order.ts";
import { ShardSupervisor } from "../../crawler-pod/shard/shard-supervisor.ts";
import type { ShardAnswer } from "../../crds/control.ts";
import { publishEndpoint } from "../folder/local-endpoint.ts";

const ENTRY_POINT = new URL(`./shard-process${extname(import.meta.url)}`, import.meta.url);
const RESTART_MS = 200;

export type ToShard = Order | "close";

/** A shard of a local run. */
export interface LocalShard {
  obey(order: Order): void;
  report(): ShardAnswer;
  close(): Promise<ShardAnswer>;
}

/** A shard in this process, which other commands can reach. */
export class OwnShard extends ShardSupervisor implements LocalShard {
  private readonly endpoint = publishEndpoint(this);

  override async close(): Promise<ShardAnswer> {
    (await this.endpoint)();
    return super.close();
  }
}

/** A shard in a child process, which is started again when it dies, as a kubelet would. */
export class ShardProcess implements LocalShard {
  private readonly options: ShardOptions;
  private readonly cores: number;
  private child: ChildProcess | undefined;
  private answer: ShardAnswer = { reason: "Starting", message: "starting" };
  private order: Order | undefined;
  /** Whether the child has its listener up, and so can be sent the order. */
  private listening = false;
  private closing = false;
  private restart: NodeJS.Timeout | undefined;

  constructor(options: ShardOptions, cores: number) {
    this.options = options;
    this.cores = cores;
    this.start();
  }

  obey(order: Order): void {
    const changed = order.directive.epoch !== this.order?.directive.epoch || order.secrets !== this.order.secrets;
    this.order = order;
    if (changed) this.sendOrder();
  }

  report(): ShardAnswer {
    return this.answer;
  }

  async close(): Promise<ShardAnswer> {
    this.closing = true;
    clearTimeout(this.restart);
    this.sendOrder();
    if (this.child) await once(this.child, "close");
    return this.answer;
  }

  private sendOrder(): void {
    const message: ToShard | undefined = this.closing ? "close" : this.order;
    // A child that has just died cannot be sent to, and its successor is sent the order anew.
    if (this.listening && message) this.child?.send(message, () => undefined);
  }

  private start(): void {
    const env = { ...process.env, [CORES_VARIABLE]: String(this.cores) };
    const child = fork(ENTRY_POINT, [JSON.stringify(this.options)], { env });
    this.child = child;
    child.on("message", (answer: ShardAnswer) => {
      this.answer = answer;
      if (this.listening) return;
      this.listening = true;
      this.sendOrder();
    });
    child.on("close", (code, signal) => {
      this.child = undefined;
      this.listening = false;
      if (this.closing) return;
      this.answer = {
        reason: "Crashed",
        message: `Shard ${this.options.index} ended with ${signal ?? code}, and is starting again`,
      };
      this.restart = setTimeout(() => this.start(), RESTART_MS);
    });
  }
}
