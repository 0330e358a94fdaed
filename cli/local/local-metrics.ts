import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { AggregatorRegistry, type MetricObjectWithValues, type MetricValue } from "prom-client";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import type { JobStatus } from "../../crds/job-status.ts";
import { API_VERSION } from "../../crds/resource.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { sendJson, serverFor } from "../../kube/serve.ts";
import { JobMetrics } from "../../operator/metrics.ts";
import { findEndpoint, METRICS_ROUTE } from "../folder/local-endpoint.ts";
import { shardFolder } from "../folder/run-folder.ts";
import { FolderJob } from "../job/folder-job.ts";
import { activeShards } from "../job/job.ts";

const SHARD_LIMIT_MS = 3000;

type Metric = MetricObjectWithValues<MetricValue<string>>;

export interface MetricsAddress {
  host: string;
  port: number;
}

export interface MetricsServer {
  url: string;
  close(): void;
}

export interface RunningJob {
  name: string;
  folder: string;
  status: () => JobStatus;
}

/** A shard that is starting again has none, as a pod would not. */
async function metricsOfShard({ name, folder }: RunningJob, shard: number): Promise<Metric[]> {
  if (!findEndpoint(shardFolder(folder, shard))) return [];
  const job = new FolderJob(folder, { giveUpAfterMs: 0 });
  const metrics = await job.shards
    .peek<Metric[]>(shard, METRICS_ROUTE, {}, SHARD_LIMIT_MS)
    .catch(() => [])
    .finally(() => job.close());
  return metrics.map((metric) => ({
    ...metric,
    values: metric.values.map((value) => ({ ...value, labels: { ...value.labels, crawljob: name, shard } })),
  }));
}

/** Serves what the operator and the pods would, together. */
export async function serveMetrics({ host, port }: MetricsAddress, job: RunningJob): Promise<MetricsServer> {
  const resource = (): CrawlJob => {
    return { apiVersion: API_VERSION, kind: "CrawlJob", metadata: { name: job.name }, spec: {}, status: job.status() };
  };
  const { registry } = new JobMetrics(() => [resource()]);
  const server = serverFor(async (request, response) => {
    if (request.url?.split("?")[0] !== "/metrics")
      return sendJson(response, 404, { message: "there is only /metrics" });
    const ofJob = (await registry.getMetricsAsJSON()).filter(({ name }) => name.startsWith("trawl_"));
    const ofShards = await Promise.all(activeShards(job.status()).map((shard) => metricsOfShard(job, shard)));
    const all = AggregatorRegistry.aggregate([ofJob, ...ofShards]);
    response.writeHead(200, { "content-type": all.contentType }).end(await all.metrics());
  });
  await once(server.listen(port, host), "listening").catch((error: unknown) => {
    throw new InputError(`--metrics-port: cannot listen on ${host} at port ${port}: ${messageOf(error)}`);
  });
  const url = `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/metrics`;
  return { url, close: () => server.close().closeAllConnections() };
}
