import type { ArcWriter } from "../archive/arc-writer.ts";
import type { MirrorWriter } from "../archive/mirror-writer.ts";
import type { CookieJars } from "../auth/cookie-jars.ts";
import type { HttpFetcher } from "../fetch/http-fetcher.ts";
import type { Frontier } from "../frontier/frontier.ts";
import type { Quotas } from "../frontier/quotas.ts";
import type { Finding } from "../handoff/delivery.ts";
import type { Logs } from "../reports/logs.ts";
import type { Tally } from "../reports/tally.ts";
import type { RobotsBook } from "../robots/robots-book.ts";
import type { WorkerPool } from "../workers/worker-pool.ts";

/** What visits work with, under any configuration. */
export interface Stages {
  frontier: Frontier;
  quotas: Quotas;
  robots: RobotsBook;
  cookies: CookieJars;
  fetcher: HttpFetcher;
  spoolFolder: string;
  workers: WorkerPool;
  archive: ArcWriter;
  mirror: MirrorWriter;
  logs: Logs;
  tally: Tally;
  deliver: (finding: Finding) => void;
}
