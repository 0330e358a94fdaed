import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { Resource } from "../../crds/resource.ts";
import { messageOf } from "../../crds/values/input-error.ts";
import { type ApiClient, hasStatus } from "../../kube/api-client.ts";
import { API_VERSIONS, pathOf } from "../../kube/paths.ts";

const LEASE_SECONDS = 15;
/** A leader that has not renewed for this long stops work, well before another can take over. */
const RENEW_DEADLINE_MS = 10_000;
const RETRY_MS = 2000;

interface Lease extends Resource {
  spec: { holderIdentity?: string; leaseDurationSeconds?: number; renewTime?: string };
}

export interface ElectorOptions {
  namespace: string;
  name: string;
  identity: string;
  log: Logger;
  onElected: () => void;
}

/** Leader election on a Lease. Expiry is measured on this process's clock, so the nodes' clocks need not agree. */
export class LeaderElector {
  private readonly api: ApiClient;
  private readonly options: ElectorOptions;
  private readonly stopped = new AbortController();
  private readonly campaign: Promise<void>;
  private renewedAt = -Infinity;
  private observed = { version: "", at: 0 };
  private held: Lease | undefined;

  constructor(api: ApiClient, options: ElectorOptions) {
    this.api = api;
    this.options = options;
    this.campaign = this.run();
  }

  get leading(): boolean {
    return !this.stopped.signal.aborted && performance.now() - this.renewedAt < RENEW_DEADLINE_MS;
  }

  /** Gives the lease up, so that a successor need not wait for it to expire. */
  async resign(): Promise<void> {
    this.stopped.abort();
    await this.campaign;
    if (this.held) await this.write({ ...this.held, spec: {} }).catch(() => undefined);
  }

  private async run(): Promise<void> {
    const { signal } = this.stopped;
    while (!signal.aborted) {
      await this.tryToLead().catch((error: unknown) => {
        if (!hasStatus(error, 409)) this.options.log.warn({ error: messageOf(error) }, "cannot renew the lease");
      });
      await sleep(RETRY_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  private async tryToLead(): Promise<void> {
    const { namespace, name, identity, onElected } = this.options;
    const now = performance.now();
    const lease = await this.api.find<Lease>(pathOf("Lease", namespace, name), { signal: AbortSignal.timeout(4000) });
    const version = lease?.metadata.resourceVersion ?? "";
    if (version !== this.observed.version) this.observed = { version, at: performance.now() };
    const holder = lease?.spec.holderIdentity;
    if (holder && holder !== identity) {
      this.held = undefined;
      this.renewedAt = -Infinity;
      if (now - this.observed.at < LEASE_SECONDS * 1000) return;
    }
    // The API server wants six digits of fraction.
    const renewTime = new Date().toISOString().replace("Z", "000Z");
    this.held = await this.write({
      apiVersion: API_VERSIONS.Lease,
      kind: "Lease",
      metadata: lease?.metadata ?? { name },
      spec: { holderIdentity: identity, leaseDurationSeconds: LEASE_SECONDS, renewTime },
    });
    const wasLeading = this.leading;
    this.renewedAt = now;
    if (!wasLeading) onElected();
  }

  private write(body: Lease): Promise<Lease> {
    const { namespace, name } = this.options;
    const signal = AbortSignal.timeout(4000);
    if (!body.metadata.resourceVersion)
      return this.api.call(pathOf("Lease", namespace), { method: "POST", body, signal });
    return this.api.call(pathOf("Lease", namespace, name), { method: "PUT", body, signal });
  }
}
