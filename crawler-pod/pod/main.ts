import { hostname } from "node:os";
import { pino } from "pino";
import { childName, type ConfigMap, unpackPlan } from "../../crds/config-maps.ts";
import { POD_PORT } from "../../crds/control.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { type CrawlPlan, revisionOf } from "../../crds/crawl-plan.ts";
import { hasEnded } from "../../crds/job-status.ts";
import type { Resource } from "../../crds/resource.ts";
import { connectInCluster } from "../../kube/connect.ts";
import { Informer } from "../../kube/informer.ts";
import { type Kind, pathOf } from "../../kube/paths.ts";
import { serve } from "../../kube/serve.ts";
import { ShardKeeper } from "../keeper.ts";
import { podRoutes } from "./routes.ts";

const { TRAWL_NAMESPACE: namespace, TRAWL_JOB: name, TRAWL_JOB_UID: uid, TRAWL_DATA: path } = process.env;
if (!namespace || !name || !uid || !path) throw new Error("this program is started by the operator");

const log = pino({ base: { job: `${namespace}/${name}` } });
const api = connectInCluster();
const keeper = new ShardKeeper({ path, job: uid, hostname: hostname() }, log);

let job: CrawlJob | undefined;
/** The newest plan, and the one in use, by revision. */
const plans = new Map<string, CrawlPlan>();
let obeyed = "";

/** Passes the job's directive on once its plan is here. Until then, and if the status is lost, nothing changes. */
function obey(): void {
  const directive = job?.status?.control;
  const plan = directive && plans.get(directive.revision);
  if (!plan || JSON.stringify(directive) === obeyed) return;
  // A pod that is woken after the end only serves files.
  if (hasEnded(job?.status?.phase) && !obeyed) return;
  obeyed = JSON.stringify(directive);
  log.info({ directive }, "obeying");
  keeper.obey({ directive, plan });
}

function watch<T extends Resource>(kind: Kind, objectName: string, onChange: (object: T) => void): void {
  new Informer<T>(api, {
    path: pathOf(kind, namespace),
    selector: { fieldSelector: `metadata.name=${objectName}` },
    log,
    onChange(object) {
      if (object) onChange(object);
      obey();
    },
  });
}

watch<CrawlJob>("CrawlJob", name, (current) => {
  if (current.metadata.uid === uid) job = current;
});
watch<ConfigMap>("ConfigMap", childName(name), (configMap) => {
  for (const revision of plans.keys()) if (revision !== job?.status?.control?.revision) plans.delete(revision);
  const plan = unpackPlan(configMap);
  plans.set(revisionOf(plan), plan);
});

serve(
  POD_PORT,
  log,
  podRoutes(keeper, { root: path, identity: `${uid}/${hostname()}`, ended: () => hasEnded(job?.status?.phase) }),
);

process.once("SIGTERM", () => void keeper.close().then(() => process.exit(0)));
