import { hash } from "node:crypto";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { pino } from "pino";
import { childName } from "../../crds/config-maps.ts";
import { POD_PORT, SECRETS_FOLDER } from "../../crds/control.ts";
import { type CrawlJob, DEFAULT_STORAGE_SIZE } from "../../crds/crawl-job.ts";
import { type CrawlPass, PASS_HEADER } from "../../crds/crawl-pass.ts";
import { type CrawlPlan, revisionOf } from "../../crds/crawl-plan.ts";
import { grants } from "../../crds/grant.ts";
import { identityOf } from "../../crds/identity.ts";
import { hasEnded } from "../../crds/job-status.ts";
import { type PublishedPlan, unpackPlan } from "../../crds/published-plan.ts";
import { BROWSER_PORT, browsersName } from "../../crds/rendering.ts";
import type { Resource } from "../../crds/resource.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { parseSize } from "../../crds/values/units.ts";
import { connectInCluster } from "../../kube/connect.ts";
import { Informer } from "../../kube/informer.ts";
import { type Kind, pathOf } from "../../kube/paths.ts";
import { sendJson, serve } from "../../kube/serve.ts";
import type { Order } from "../shard/order.ts";
import { PodBucket } from "./bucket-route.ts";
import { podMetrics } from "./metrics.ts";
import { PodShard } from "./pod-shard.ts";
import { shardRoutes } from "./routes.ts";
import { readSecrets } from "./secret-files.ts";
import { UNAVAILABLE } from "./served-shard.ts";
import { isStateReader } from "./state-readers.ts";

/** The kubelet changes mounted Secrets without a word. */
const SECRETS_POLL_MS = 2000;

function setting(variable: string): string {
  const value = process.env[variable];
  if (!value) throw new Error(`${variable} is not set: this program is started by the operator`);
  return value;
}

const namespace = setting("TRAWL_NAMESPACE");
const name = setting("TRAWL_JOB");
const uid = setting("TRAWL_JOB_UID");
const path = setting("TRAWL_DATA");
const nats = { url: setting("TRAWL_NATS_URL"), secretFolder: setting("TRAWL_NATS_SECRET") };
const index = Number(hostname().split("-").at(-1));

const log = pino({ base: { job: `${namespace}/${name}`, shard: index } });
const api = connectInCluster();
const shard = new PodShard({ path, index, job: uid, hostname: hostname() }, log);

let job: CrawlJob | undefined;
let secrets = await readSecrets(SECRETS_FOLDER);
let terminating = false;
let pass: string | undefined;
/** The newest plan, and the one in use, by revision. */
const plans = new Map<string, CrawlPlan>();

async function passFor(otherJob: string | undefined): Promise<Record<string, string>> {
  return { [PASS_HEADER]: (await api.call<CrawlPass>(pathOf("CrawlPass", namespace, otherJob))).spec.token };
}

/** The job's directive, once its plan is here too. */
function currentOrder(): Order | undefined {
  const directive = job?.status?.control;
  const plan = directive && plans.get(directive.revision);
  if (!plan) return undefined;
  const set = directive.restore?.job && childName(directive.restore.job);
  return {
    directive,
    plan,
    secrets,
    nats,
    browsers: { kind: "pods", host: `${browsersName(name, uid)}.${namespace}.svc`, port: BROWSER_PORT },
    volumeSize: parseSize(job?.spec.storage?.size ?? DEFAULT_STORAGE_SIZE),
    source: set && {
      url: `http://${set}-${index}.${set}.${namespace}.svc:${POD_PORT}`,
      headers: () => passFor(directive.restore?.job),
    },
  };
}

function update(): void {
  if (!job || terminating) return;
  const order = currentOrder();
  if (job.metadata.deletionTimestamp) void shard.close();
  else if (!hasEnded(job.status?.phase)) shard.keepOpen(order);
  else if (order?.directive.ending === "StoppedByUser" && order.directive.absent?.includes(index)) shard.finish(order);
  else void shard.close();
}

function watch<T extends Resource>(kind: Kind, objectName: string, onChange: (object: T) => void): void {
  new Informer<T>(api, {
    path: pathOf(kind, namespace),
    selector: { fieldSelector: `metadata.name=${objectName}` },
    log,
    onChange(object) {
      if (object) onChange(object);
      update();
    },
  });
}

function followJob(): void {
  const bucket = new PodBucket(path, index);
  shard.uploaded = () => {
    const order = currentOrder();
    if (!order) throw new InputError("waiting for the API server to tell of the job's plan", UNAVAILABLE);
    return bucket.filesUnder(order);
  };
  watch<CrawlJob>("CrawlJob", name, (current) => {
    if (identityOf(current) === uid) job = current;
  });
  watch<PublishedPlan>("CrawlPlan", name, ({ spec }) => {
    for (const revision of plans.keys()) if (revision !== job?.status?.control?.revision) plans.delete(revision);
    const plan = unpackPlan(spec.plan);
    plans.set(revisionOf(plan), plan);
  });
}

watch<CrawlPass>("CrawlPass", name, ({ spec }) => (pass = spec.token));
// The volume of a deleted job is only read.
if (process.env.TRAWL_JOB_DELETED) await shard.close();
else followJob();

/** A request may come just before the watch brings the edit of the job that allows it. */
async function jobAllows(test: (job: CrawlJob) => boolean): Promise<boolean> {
  for (let tries = 0; tries < 30 && !(job && test(job)); tries++) await sleep(100);
  return job !== undefined && test(job);
}

const routes = shardRoutes(shard, {
  maySteer: (token) => jobAllows((current) => grants(current, token)),
  mayReadState: (request) => jobAllows((current) => isStateReader(current, request)),
});
const metrics = podMetrics(shard);
serve(POD_PORT, log, (request, response) => {
  const { pathname, searchParams } = new URL(request.url ?? "/", "http://pod");
  const identity = `${uid}/${hostname()}`;
  if (pathname === "/healthz") return sendJson(response, 200, {});
  if (pathname === "/metrics") return metrics.send(response);
  if ((searchParams.get("for") ?? identity) !== identity) return sendJson(response, 421, { message: "wrong pod" });
  // Hashes are compared so that the time it takes tells nothing.
  if (!pass || hash("sha256", String(request.headers[PASS_HEADER])) !== hash("sha256", pass))
    return sendJson(response, 401, { reason: "NoPass", message: "this takes the job's CrawlPass" });
  return routes(request, response);
});

process.once("SIGTERM", () => {
  terminating = true;
  void shard.close().then(() => process.exit(0));
});

for (;;) {
  await sleep(SECRETS_POLL_MS);
  secrets = await readSecrets(SECRETS_FOLDER);
  update();
}
