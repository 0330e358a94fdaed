import { POD_PORT } from "../../crds/control.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { JOB_LABEL } from "../../crds/identity.ts";
import { BROWSER_PORT } from "../../crds/rendering.ts";
import type { OperatorConfig } from "../config/operator-config.ts";
import { type Child, childOf, COMPONENT_LABEL, selectorOf } from "./child.ts";
import { NATS_PORT } from "./nats-server.ts";

/** A policy sees the port of the pod behind a Service, which for OpenShift's DNS is 5353. */
const DNS = [53, 5353].flatMap((port) => ["UDP", "TCP"].map((protocol) => ({ protocol, port })));

export function crawlerPolicy(
  job: CrawlJob,
  { networkPolicy: { httpFrom, egress }, namespace, selector }: OperatorConfig,
): Child {
  // Any job's, since one restores from another.
  const jobPods = { podSelector: { matchExpressions: [{ key: JOB_LABEL, operator: "Exists" }] } };
  const crawlers = { podSelector: { ...jobPods.podSelector, matchLabels: { [COMPONENT_LABEL]: "crawler" } } };
  const operator = {
    namespaceSelector: { matchLabels: { "kubernetes.io/metadata.name": namespace } },
    podSelector: { matchLabels: selector },
  };
  const spec = {
    podSelector: { matchLabels: selectorOf(job) },
    policyTypes: egress.length > 0 ? ["Ingress", "Egress"] : ["Ingress"],
    // Only the cluster's owner knows where the API server's proxy comes from.
    ingress: [
      { ports: [{ port: POD_PORT }], from: httpFrom.length > 0 ? [operator, crawlers, ...httpFrom] : undefined },
    ],
    egress: egress.length > 0 ? [{ ports: DNS }, { to: [jobPods] }, ...egress] : undefined,
  };
  return childOf(job, "NetworkPolicy", { spec });
}

/** The job's own crawlers may reach such a pod, and it may reach nothing. */
function serverPolicy(job: CrawlJob, component: "nats" | "browser", port: number): Child {
  const spec = {
    podSelector: { matchLabels: selectorOf(job, component) },
    policyTypes: ["Ingress", "Egress"],
    ingress: [{ ports: [{ port }], from: [{ podSelector: { matchLabels: selectorOf(job) } }] }],
  };
  return childOf(job, "NetworkPolicy", { spec }, component);
}

export function natsPolicy(job: CrawlJob): Child {
  return serverPolicy(job, "nats", NATS_PORT);
}

/** A page's requests go back over the connection that the shard has opened, so a browser needs not even DNS. */
export function browserPolicy(job: CrawlJob): Child {
  return serverPolicy(job, "browser", BROWSER_PORT);
}

export function disruptionBudget(job: CrawlJob, maxUnavailable: number | string): Child {
  const spec = {
    selector: { matchLabels: selectorOf(job) },
    maxUnavailable,
    unhealthyPodEvictionPolicy: "AlwaysAllow",
  };
  return childOf(job, "PodDisruptionBudget", { spec });
}
