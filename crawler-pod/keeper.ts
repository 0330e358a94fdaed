import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { ShardReport, Trouble } from "../crds/control.ts";
import { InputError, messageOf } from "../crds/input-error.ts";
import { type Order, Shard, type ShardOptions } from "./shard.ts";

const REOPEN_MS = 5000;

/** Keeps a shard open. After a failure it reports the cause and opens the folder again, which recovers it. */
export class ShardKeeper {
  private readonly options: ShardOptions;
  private readonly log: Logger;
  private readonly closing = new AbortController();
  private order: Order | undefined;
  private shard: Shard | undefined;
  private trouble: Trouble = { reason: "Starting", message: "waiting for the job's directive" };
  private running: Promise<void> | undefined;

  constructor(options: ShardOptions, log: Logger) {
    this.options = options;
    this.log = log;
  }

  obey(order: Order): void {
    this.order = order;
    this.shard?.obey(order);
    this.running ??= this.run(order);
  }

  report(): ShardReport | Trouble {
    return this.shard?.report() ?? this.trouble;
  }

  committedLengths(): Record<string, number> | undefined {
    return this.shard?.committedLengths();
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled([this.shard?.close(), this.running]);
  }

  private async run(first: Order): Promise<void> {
    const { signal } = this.closing;
    this.trouble = { reason: "Starting", message: "opening the frontier" };
    while (!signal.aborted) {
      try {
        const shard = (this.shard = await Shard.open(this.options, this.order ?? first));
        shard.obey(this.order ?? first);
        await (this.closing.signal.aborted ? shard.close() : shard.ended);
      } catch (error) {
        this.log.error({ err: error }, "the shard failed");
        this.trouble = {
          reason: error instanceof InputError ? error.reason : "ShardFailed",
          message: messageOf(error),
        };
      }
      this.shard = undefined;
      await sleep(REOPEN_MS, undefined, { signal }).catch(() => undefined);
    }
  }
}
