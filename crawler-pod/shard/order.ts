import type { Directive } from "../../crds/control.ts";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import type { Secrets } from "../auth/credentials.ts";
import type { BrowserAccess } from "../browser/browser-pool.ts";
import type { ShardSource } from "../checkpoint/copy-state.ts";
import type { NatsAccess } from "../handoff/nats-link.ts";

export interface ShardOptions {
  path: string;
  index: number;
  /** Tells this job's folder from another's. */
  job: string;
  /** Goes into the archive files' names. */
  hostname: string;
}

/** A directive with what it takes to obey it. */
export interface Order {
  directive: Directive;
  plan: CrawlPlan;
  secrets: Secrets;
  nats?: NatsAccess;
  browsers?: BrowserAccess;
  /** This shard's namesake in the job that is restored from. */
  source?: ShardSource;
  /** The job's spec.storage.size in bytes, which the shard's folder is held to. Unset in a local run. */
  volumeSize?: number;
}
