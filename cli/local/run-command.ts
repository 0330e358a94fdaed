import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Shard } from "../../crawler-pod/shard.ts";
import type { ShardReport, Trouble } from "../../crds/control.ts";
import { revisionOf } from "../../crds/crawl-plan.ts";
import { hasEnded, type JobStatus } from "../../crds/job-status.ts";
import { settingsSchema } from "../../crds/settings.ts";
import { formatDuration } from "../../crds/units.ts";
import { nextStatus } from "../../operator/lifecycle/next-status.ts";
import { type IdentityFlags, loadLocalJob } from "./local-job.ts";
import { ProgressDisplay, summary } from "./progress-display.ts";

const POLL_MS = 100;
const INTERRUPTED = 130;

export interface RunOptions extends IdentityFlags {
  out?: string;
}

/** `trawl run`: plays the operator's part for a shard in this process. Gives the exit code. */
export async function run(inputs: string[], options: RunOptions): Promise<number> {
  const { plan, warnings, spec } = await loadLocalJob(inputs, options);
  const path = join(options.out ?? join("crawls", plan.name), "shard-0");
  const display = new ProgressDisplay(process.stderr);
  const job = { state: spec.state, revision: revisionOf(plan), limits: settingsSchema.parse(plan.settings).limits };

  let status: JobStatus = {};
  const advance = (report: ShardReport | Trouble): NonNullable<JobStatus["control"]> => {
    status = nextStatus(
      { ...job, previous: status, shards: [report] },
      { warnings },
      { generation: 1, now: new Date() },
    );
    display.show(status);
    return status.control as NonNullable<JobStatus["control"]>;
  };

  const interruption = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) {
    // Only once: a second Ctrl-C kills, which loses nothing either.
    process.once(signal, () => interruption.abort());
  }

  try {
    const directive = advance({ reason: "Starting", message: "Opening the frontier" });
    const shard = await Shard.open({ path, job: plan.name, hostname: hostname() }, { directive, plan });
    const failed = new AbortController();
    shard.ended.catch(() => failed.abort());
    while (
      !hasEnded(status.phase) &&
      status.phase !== "Paused" &&
      !interruption.signal.aborted &&
      !failed.signal.aborted
    ) {
      await sleep(POLL_MS);
      shard.obey({ directive: advance(shard.report()), plan });
    }
    const finished = !interruption.signal.aborted || hasEnded(status.phase);
    await shard.close();
    if (!finished) advance(shard.report());
    display.clear();
    const headline = finished
      ? `${status.phase}. ${status.conditions?.[0]?.message}.`
      : "Interrupted. Nothing is lost: run the same command to go on.";
    console.log(summary(headline, status, formatDuration(shard.report().crawlingMs), [path]));
    return finished ? 0 : INTERRUPTED;
  } finally {
    display.clear();
  }
}
