// The operator with many jobs, most of them queued or finished. Run with `hack/cluster exec`. See docs/performance.md.
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { API_VERSION, type Resource } from "../../crds/resource.ts";

const NAMESPACE = "bench";
const RUNNING = 2;
const QUIET_SECONDS = 60;

const run = (program: string, args: string[], input?: string): string =>
  execFileSync(program, args, { encoding: "utf8", input, maxBuffer: 1 << 28 });
const kubectl = (args: string, input?: string): string => run("kubectl", args.split(" "), input);
const helm = (args: string): string => run("helm", `${args} --namespace trawl-system --wait`.split(" "));
const jobs = (): CrawlJob[] =>
  (JSON.parse(kubectl(`get crawljobs -n ${NAMESPACE} -o json`)) as { items: CrawlJob[] }).items;

function apply(prefix: string, count: number, state: string): void {
  // The name does not exist, so a job ends as soon as it has begun.
  const settings = { identity: { contactUrl: "https://example.org/", from: "bench@example.org" }, retry: { max: 0 } };
  const spec = { seeds: ["http://none.invalid/"], settings, state, storage: { whenDeleted: "Delete" } };
  const items = Array.from({ length: count }, (_, n) => ({
    apiVersion: API_VERSION,
    kind: "CrawlJob",
    metadata: { name: `${prefix}-${n}` },
    spec,
  }));
  kubectl(`apply -n ${NAMESPACE} -f -`, JSON.stringify({ apiVersion: "v1", kind: "List", items }));
}

async function until(holds: () => boolean): Promise<void> {
  for (const deadline = Date.now() + 900_000; !holds(); await sleep(2000))
    if (Date.now() > deadline) throw new Error("the jobs are stuck");
}

/** As the API server counts them, so that those which change nothing count too. */
function writes(): number {
  const own =
    /^apiserver_request_total\{.*resource="(crawl\w+|configmaps|secrets|services|serviceaccounts|statefulsets|role\w*|networkpolicies|persistentvolumeclaims)".*verb="(POST|PUT|PATCH|APPLY|DELETE)".* (\d+)$/gm;
  return [...kubectl("get --raw /metrics").matchAll(own)].reduce((sum, match) => sum + Number(match[3]), 0);
}

function peakMb(): string {
  const [pod] = (JSON.parse(kubectl("get pods -n trawl-system -o json")) as { items: Resource[] }).items;
  const status = kubectl(`exec -n trawl-system ${pod?.metadata.name} -- cat /proc/1/status`);
  return (Number(/VmHWM:\s*(\d+)/.exec(status)?.[1]) / 1024).toFixed(0);
}

const total = process.argv.includes("tenth") ? 20 : 200;
const finished = total / 5;
helm(`upgrade trawl ${import.meta.dirname}/../../charts/trawl --reuse-values --set queue.maxRunningJobs=${RUNNING}`);
kubectl(`create namespace ${NAMESPACE}`);
try {
  apply("finished", finished, "Running");
  await until(() => jobs().every(({ status }) => status?.phase === "Succeeded"));
  apply("later", total - finished, "Paused");
  const isSettled = ({ status }: CrawlJob): boolean =>
    ["Exhausted", "Paused", "Queued"].includes(status?.conditions?.[0]?.reason ?? "");
  await until(
    () => jobs().every(isSettled) && kubectl(`get pods -n ${NAMESPACE} -o name`).trim().split("\n").length === RUNNING,
  );
  await sleep(10_000);
  const before = writes();
  await sleep(QUIET_SECONDS * 1000);
  console.log(
    `${total} jobs, ${finished} finished and ${RUNNING} paused: ${peakMb()} MB at most, ${writes() - before} writes in ${QUIET_SECONDS} s (${before} before that)`,
  );
} finally {
  kubectl(`delete namespace ${NAMESPACE} --wait=false`);
  helm("rollback trawl");
}
