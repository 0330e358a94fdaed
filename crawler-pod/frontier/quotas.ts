import type { Settings } from "../../crds/settings.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import type { HostQueue, Usage } from "./host-queue.ts";

const NONE: Usage = { documents: 0, bytes: 0 };

function exceeded(quota: Usage, usage = NONE): keyof Usage | undefined {
  return (["documents", "bytes"] as const).find((name) => quota[name] > 0 && usage[name] >= quota[name]);
}

function plus(bytes: number, usage = NONE): Usage {
  return { documents: usage.documents + 1, bytes: usage.bytes + bytes };
}

/** What each host and domain has given. It is counted also without a quota, so that one can be added mid-crawl. */
export class Quotas {
  private readonly store: Store;
  private readonly keys: HostKeys;

  constructor(store: Store, keys: HostKeys) {
    this.store = store;
    this.keys = keys;
  }

  /** The quota that a host has used up, if any. */
  reached({ name, record }: HostQueue, { perHost, perDomain }: Settings["quotas"]): string | undefined {
    const ofHost = exceeded(perHost, record.usage);
    if (ofHost) return `perHost.${ofHost}`;
    const ofDomain =
      perDomain.documents + perDomain.bytes > 0 && exceeded(perDomain, this.store.get(this.keys.domainUsage(name)));
    return ofDomain ? `perDomain.${ofDomain}` : undefined;
  }

  charge(queue: HostQueue, bytes: number): void {
    queue.record.usage = plus(bytes, queue.record.usage);
    queue.save();
    if (this.keys.partitionBy !== "Domain") return;
    const key = this.keys.domainUsage(queue.name);
    this.store.put(key, plus(bytes, this.store.get(key)));
  }
}
