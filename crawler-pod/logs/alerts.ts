import type { Alert } from "../limits/time-guard.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import type { Logs } from "./logs.ts";

/** What a user should know of, though the crawl goes on. An alert is shown in the job's status and logged once. */
export class Alerts {
  private readonly stats: ShardStats;
  private readonly logs: Logs;

  constructor(stats: ShardStats, logs: Logs) {
    this.stats = stats;
    this.logs = logs;
  }

  raise(alert: Alert): void {
    if (this.stats.addAlert(alert)) this.logs.note("alerts", alert.message);
  }

  /** For faults of patterns, plugins and extractors. Unlike the status, runtime-errors.log has every one. */
  raiseFaults(url: string, faults: Alert[]): void {
    for (const fault of faults) {
      this.logs.runtimeError(url, fault.message);
      this.raise(fault);
    }
  }

  clear(key: string): void {
    this.stats.removeAlert(key);
  }

  clearAll(): void {
    for (const key of Object.keys(this.stats.live.alerts)) this.clear(key);
  }
}
