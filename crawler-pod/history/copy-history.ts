import type { Directive } from "../../crds/control.ts";
import { HISTORY_KINDS, keys, partitionPrefix } from "../storage/keys.ts";
import { Store } from "../storage/store.ts";
import { PARTITIONS } from "../uri/partition.ts";

const GROUP = 20_000;

export interface EarlierShard {
  /** The number of its job's volumes, retired ones included. */
  volumes: number;
  /** It has begun an ARC or a WARC. */
  archived: boolean;
}

/** Fills an empty store with what an earlier job's shard knew of its archives, and with nothing of its frontier. */
export async function copyHistory(earlierPath: string, next: Store): Promise<EarlierShard> {
  const earlier = new Store(earlierPath);
  try {
    for (const key of [keys.identity, keys.partitionBy]) next.put(key, earlier.get(key));
    for (let partition = 0; partition < PARTITIONS; partition++) {
      for (const prefix of HISTORY_KINDS.map((kind) => partitionPrefix(partition) + kind)) {
        for (const [rest, value] of earlier.scan(prefix)) {
          next.put(prefix + rest, value);
          if (next.changes >= GROUP) await next.seal()();
        }
      }
    }
    const volumes = earlier.get<Directive>(keys.directive)?.volumes.length ?? 0;
    return { volumes, archived: earlier.get(keys.archive) !== undefined };
  } finally {
    earlier.close();
  }
}
