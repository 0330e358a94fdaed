import type { Settings } from "../../crds/settings.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import type { Host } from "./host/host.ts";
import { NO_USAGE, type Usage, withDownload } from "./host/host-usage.ts";

function exceeded(quota: Usage, usage: Usage): keyof Usage | undefined {
  return (["documents", "bytes"] as const).find((name) => quota[name] > 0 && usage[name] >= quota[name]);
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
  reached(host: string, usage: Usage, { perHost, perDomain }: Settings["quotas"]): string | undefined {
    const ofHost = exceeded(perHost, usage);
    if (ofHost) return `perHost.${ofHost}`;
    const ofDomain = perDomain.documents + perDomain.bytes > 0 && exceeded(perDomain, this.domainUsage(host));
    return ofDomain ? `perDomain.${ofDomain}` : undefined;
  }

  charge({ name, usage }: Host, bytes: number): void {
    usage.addDownload(bytes);
    if (this.keys.partitionBy === "Domain")
      this.store.put(this.keys.domainUsage(name), withDownload(this.domainUsage(name), bytes));
  }

  private domainUsage(host: string): Usage {
    return this.store.get(this.keys.domainUsage(host)) ?? NO_USAGE;
  }
}
