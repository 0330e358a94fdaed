import type { ArchiveWriter } from "../archive/archive-writer.ts";
import type { MirrorWriter } from "../archive/mirror-writer.ts";
import type { CookieJars } from "../auth/cookie-jars.ts";
import type { HttpFetcher } from "../fetch/http-fetcher.ts";
import type { Frontier } from "../frontier/frontier.ts";
import type { Quotas } from "../frontier/quotas.ts";
import type { Finding } from "../handoff/delivery.ts";
import type { History } from "../history/history.ts";
import type { RevisitQueue } from "../history/revisit-queue.ts";
import type { Alert } from "../limits/time-guard.ts";
import type { Logs } from "../logs/logs.ts";
import type { OutcomeRecorder } from "../reports/outcome-recorder.ts";
import type { RobotsCache } from "../robots/robots-cache.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import type { WorkerPool } from "../workers/worker-pool.ts";

/** What visits work with, under any configuration. */
export interface CrawlServices {
  frontier: Frontier;
  quotas: Quotas;
  robots: RobotsCache;
  history: History;
  revisitQueue: RevisitQueue;
  cookies: CookieJars;
  fetcher: HttpFetcher;
  spoolFolder: string;
  workers: WorkerPool;
  archive: ArchiveWriter;
  mirror: MirrorWriter;
  outcomes: OutcomeRecorder;
  logs: Logs;
  stats: ShardStats;
  raise: (alert: Alert) => void;
  deliver: (finding: Finding) => void;
}
