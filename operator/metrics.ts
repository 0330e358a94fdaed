import { Histogram } from "prom-client";
import type { CrawlJob } from "../crds/crawl-job.ts";
import { hasEnded, type JobStatus } from "../crds/job-status.ts";
import { Metrics, type Sample } from "../kube/metrics.ts";

/** `job` and `namespace` are Prometheus's own, and would be the operator's. */
const JOB_LABELS = ["crawl_namespace", "crawljob"];
const STATES = ["queued", "downloaded", "failed", "disregarded", "scheduled"] as const;

/** What the statuses say, as metrics. */
export class JobMetrics extends Metrics {
  constructor(jobs: () => CrawlJob[]) {
    super();
    const perJob = (
      name: string,
      help: string,
      labels: string[],
      read: (status: JobStatus) => Sample[] | number | undefined,
    ): void =>
      this.add(name, help, [...JOB_LABELS, ...labels], () =>
        jobs().flatMap(({ metadata, status = {} }) => {
          const samples = read(status) ?? [];
          const own = { crawl_namespace: metadata.namespace ?? "", crawljob: metadata.name };
          return typeof samples === "number"
            ? [[own, samples] as Sample]
            : samples.map(([more, value]): Sample => [{ ...own, ...more }, value]);
        }),
      );
    perJob("trawl_job_phase", "1 for the job's phase.", ["phase"], ({ phase = "Pending" }) => [[{ phase }, 1]]);
    perJob(
      "trawl_job_condition",
      "1 for each condition that holds, with its reason.",
      ["condition", "reason"],
      ({ conditions = [] }) =>
        conditions
          .filter(({ status }) => status === "True")
          .map(({ type, reason }) => [{ condition: type, reason }, 1]),
    );
    perJob(
      "trawl_job_uris",
      "The job's URIs.",
      ["state"],
      ({ progress }) => progress && STATES.map((state) => [{ state }, progress[state]]),
    );
    perJob("trawl_job_downloaded_bytes", "Bytes downloaded, headers included.", [], ({ progress }) => progress?.bytes);
    perJob("trawl_job_documents_per_second", "Downloads a second, lately.", [], ({ phase, progress }) =>
      hasEnded(phase) ? undefined : progress?.documentsPerSecond,
    );
    perJob("trawl_job_bytes_per_second", "Bytes a second, lately.", [], ({ phase, progress }) =>
      hasEnded(phase) ? undefined : progress?.bytesPerSecond,
    );
    perJob("trawl_job_time_left_seconds", "An estimate for what is queued now.", [], ({ phase, progress }) =>
      hasEnded(phase) ? undefined : progress?.timeLeft?.seconds,
    );
    perJob(
      "trawl_job_pending_uploads",
      "Closed files that are not in the bucket yet.",
      [],
      ({ uploads }) => uploads?.pending,
    );
    perJob("trawl_job_parked_hosts", "Hosts that are down or block the crawler.", [], ({ phase, parked }) =>
      hasEnded(phase) ? undefined : (parked?.count ?? 0),
    );
    perJob("trawl_job_warnings", "The warnings in its status.", [], ({ warnings = [] }) => warnings.length);
  }
}

/** A standby has no jobs, so that none is counted twice. */
export class OperatorMetrics extends JobMetrics {
  readonly reconciles = new Histogram({
    name: "trawl_operator_reconcile_seconds",
    help: "The time that a reconcile takes.",
    labelNames: ["kind", "result"],
    buckets: [0.01, 0.05, 0.25, 1, 5],
    registers: [this.registry],
  });

  constructor(leading: () => boolean, allJobs: () => CrawlJob[]) {
    super(() => (leading() ? allJobs() : []));
    this.add("trawl_operator_leader", "1 for the operator that leads.", [], () => Number(leading()));
  }
}
