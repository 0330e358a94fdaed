import type { ArchiveWriter } from "../archive/archive-writer.ts";
import type { MirrorWriter } from "../archive/mirror-writer.ts";
import type { CookieJars } from "../auth/cookie-jars.ts";
import type { HttpFetcher } from "../fetch/http-fetcher.ts";
import type { Frontier } from "../frontier/frontier.ts";
import type { Quotas } from "../frontier/quotas.ts";
import type { Finding } from "../handoff/delivery.ts";
import type { Ledger } from "../reports/ledger.ts";
import type { Logs } from "../reports/logs.ts";
import type { Tally } from "../reports/tally.ts";
import type { RobotsBook } from "../robots/robots-book.ts";
import type { WorkerPool } from "../workers/worker-pool.ts";
import type { Calendar } from "../history/calendar.ts";
import type { History } from "../history/history.ts";
import type { Alert } from "../rules/warden.ts";

/** What visits work with, under any configuration. */
export interface Stages {
  frontier: Frontier;
  quotas: Quotas;
  robots: RobotsBook;
  history: History;
  calendar: Calendar;
  cookies: CookieJars;
  fetcher: HttpFetcher;
  spoolFolder: string;
  workers: WorkerPool;
  archive: ArchiveWriter;
  mirror: MirrorWriter;
  ledger: Ledger;
  logs: Logs;
  tally: Tally;
  raise: (alert: Alert) => void;
  deliver: (finding: Finding) => void;
}
