import { z } from "zod";
import { MAX_REPLICAS } from "../../crds/crawl-job.ts";
import { formatPath, parseInput } from "../../crds/values/input-error.ts";

const fields = z.record(z.string(), z.unknown());
const amounts = z.record(z.string(), z.union([z.string(), z.number()])).optional();
const resources = z.object({ requests: amounts, limits: amounts });
const networks = z.array(z.union([z.cidrv4(), z.cidrv6()]));
const labels = z.record(z.string(), z.string());

/** The chart's values that concern the operator. The chart passes them as JSON in TRAWL_CONFIG. */
const configSchema = z.object({
  namespace: z.string(),
  lease: z.string(),
  /** The labels of the operator's own pods. */
  selector: labels.default({}),
  watchNamespaces: z.array(z.string()).default([]),
  platformAssignsIds: z.boolean().default(false),
  networkPolicy: z
    .object({
      enabled: z.boolean().default(true),
      httpFrom: z.array(fields).default([]),
      egress: z.array(fields).default([]),
    })
    .prefault({}),
  queue: z.object({ maxRunningJobs: z.int(), holdNewJobs: z.boolean() }),
  nats: z.object({ image: z.string(), imagePullPolicy: z.string(), resources }),
  crawler: z.object({
    image: z.string(),
    imagePullPolicy: z.string(),
    resources,
    allowNetworks: networks,
    denyNetworks: networks.default([]),
    allowImages: z.array(z.string()).default([]),
    serviceAccountAnnotations: z.record(z.string(), z.string()).default({}),
    allowConfigMapPlugins: z.boolean().default(false),
    maxReplicas: z.int().default(MAX_REPLICAS),
    allowPodFields: z.array(z.string()).default(["resources", "nodeSelector", "imagePullSecrets"]),
    podLabels: labels.default({}),
    podAnnotations: labels.default({}),
    nodeSelector: labels.default({}),
    tolerations: z.array(fields).default([]),
    affinity: fields.default({}),
    priorityClassName: z.string().default(""),
    imagePullSecrets: z.array(z.object({ name: z.string() })).default([]),
    maxUnavailable: z.union([z.int(), z.string()]).default(""),
  }),
  // The chart's defaults again, since an upgrade with --reuse-values from a chart without them passes none.
  browser: z
    .object({
      image: z.string().optional(),
      imagePullPolicy: z.string().optional(),
      maxPods: z.int().default(10),
      maxTabs: z.int().default(8),
      resources: resources.default({ requests: { cpu: "500m", memory: "1Gi" }, limits: { memory: "4Gi" } }),
      runtimeClassName: z.string().default(""),
      nodeSelector: labels.default({}),
      tolerations: z.array(fields).default([]),
    })
    .prefault({}),
});

export type OperatorConfig = z.output<typeof configSchema>;

export function readConfig(json = "{}"): OperatorConfig {
  return parseInput(configSchema, JSON.parse(json), (path) => `TRAWL_CONFIG: ${formatPath(path)}`);
}
