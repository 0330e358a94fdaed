import { availableParallelism, hostname } from "node:os";
import { resolve } from "node:path";
import type { NatsAccess } from "../../crawler-pod/handoff/nats-link.ts";
import type { Order } from "../../crawler-pod/shard/order.ts";
import type { ShardAnswer } from "../../crds/control.ts";
import { shardFolder } from "../folder/run-folder.ts";
import { LocalNats } from "./local-nats.ts";
import { type LocalShard, OwnShard, ShardProcess } from "./local-shard.ts";

export interface LocalShardsOptions {
  out: string;
  job: string;
  /** At the start. A run that begins with one keeps shard 0 in its own process, and needs no other. */
  replicas: number;
  nats?: NatsAccess;
}

/** The shards of a local run and their NATS server: what a StatefulSet is to the operator. */
export class LocalShards {
  private readonly options: LocalShardsOptions;
  private readonly shards: LocalShard[] = [];
  private ownNats: LocalNats | undefined;

  constructor(options: LocalShardsOptions) {
    this.options = options;
  }

  async scale(count: number): Promise<void> {
    const { out, job, replicas, nats } = this.options;
    if (count > 1 && !nats) this.ownNats ??= await LocalNats.start(resolve(out, "nats"));
    await Promise.all(this.shards.splice(count).map((shard) => shard.close()));
    const cores = Math.ceil(availableParallelism() / Math.max(count, replicas));
    for (let index = this.shards.length; index < count; index++) {
      const options = { path: shardFolder(out, index), index, job, hostname: `${hostname()}-${index}` };
      this.shards.push(replicas === 1 && index === 0 ? new OwnShard(options) : new ShardProcess(options, cores));
    }
  }

  obey(order: Pick<Order, "directive" | "plan" | "secrets" | "browsers">, sourceJob: string | undefined): void {
    const nats = this.options.nats ?? this.ownNats?.access;
    this.shards.forEach((shard, index) =>
      shard.obey({ ...order, nats, source: sourceJob && shardFolder(sourceJob, index) }),
    );
  }

  reports(): ShardAnswer[] {
    return this.shards.map((shard) => shard.report());
  }

  /** Gives the shards' last reports. */
  async close(): Promise<ShardAnswer[]> {
    const answers = await Promise.all(this.shards.splice(0).map((shard) => shard.close()));
    await this.ownNats?.close();
    this.ownNats = undefined;
    return answers;
  }
}
