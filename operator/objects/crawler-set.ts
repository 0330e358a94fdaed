import { childName } from "../../crds/config-maps.ts";
import { POD_PORT } from "../../crds/control.ts";
import { type CrawlJob, DEFAULT_STORAGE_SIZE } from "../../crds/crawl-job.ts";
import { identityOf } from "../../crds/identity.ts";
import { CRAWLER_ENV, CRAWLER_NODE_FLAGS } from "../../crds/node-flags.ts";
import type { Metadata, Resource } from "../../crds/resource.ts";
import type { OperatorConfig } from "../config/operator-config.ts";
import { type Child, childOf, isStandIn, labelsOf, natsName, selectorOf, shortIdentity } from "./child.ts";
import { mountedSecrets, type Mounts, mountsFor, type PodVolumes } from "./mounts.ts";
import { ownNatsUrl } from "./nats-server.ts";
import { allowedPodSettings, placementOf, POD_SETTINGS_ANNOTATION, podSettingsStamp } from "./placement.ts";
import { podMetadataOf } from "./pod-metadata.ts";
import { CONTAINER_SECURITY, podSecurity } from "./pod-security.ts";
import { resourcesOf } from "./resources.ts";

const DATA = "/data";
const NATS_SECRET = "/nats";

/** Claims outlive their job, and are found by name: the identity in it keeps a new job from inheriting an old frontier. */
function volumeName(job: CrawlJob): string {
  return `data-${shortIdentity(job)}`;
}

export function podName(job: CrawlJob, index: number): string {
  return `${childName(job.metadata.name)}-${index}`;
}

export function claimName(job: CrawlJob, index: number): string {
  return `${volumeName(job)}-${podName(job, index)}`;
}

function podSpec(job: CrawlJob, config: OperatorConfig, mounts: Mounts): object {
  const { crawler } = config;
  const { name, namespace } = job.metadata;
  const env = {
    TRAWL_NAMESPACE: namespace,
    TRAWL_JOB: name,
    TRAWL_JOB_UID: identityOf(job),
    ...(isStandIn(job) && { TRAWL_JOB_DELETED: "true" }),
    TRAWL_DATA: DATA,
    TRAWL_NATS_URL: job.spec.nats?.url ?? ownNatsUrl(job),
    TRAWL_NATS_SECRET: NATS_SECRET,
    // The node's own role is not a job's to use.
    AWS_EC2_METADATA_DISABLED: "true",
  };
  const mounted = mountsFor(job.spec.storage?.claims ?? [], mounts);
  // Also with one replica, so that growing the job restarts no pod.
  const secretName = job.spec.nats ? job.spec.nats.secretName : natsName(job);
  const httpGet = { path: "/healthz", port: "http" };
  return {
    ...placementOf(job, crawler),
    serviceAccountName: childName(name),
    enableServiceLinks: false,
    securityContext: podSecurity(config),
    volumes: [
      { name: "nats", ...(secretName ? { secret: { secretName } } : { emptyDir: {} }) },
      ...mounted.map(({ volume }) => volume),
    ],
    containers: [
      {
        name: "crawler",
        image: job.spec.image ?? crawler.image,
        imagePullPolicy: crawler.imagePullPolicy,
        command: ["node", ...CRAWLER_NODE_FLAGS, "/app/dist/crawler-pod/pod/main.js"],
        env: Object.entries({ ...env, ...CRAWLER_ENV }).map(([key, value]) => ({ name: key, value })),
        ports: [{ name: "http", containerPort: POD_PORT }],
        volumeMounts: [
          { name: volumeName(job), mountPath: DATA },
          { name: "nats", mountPath: NATS_SECRET, readOnly: true },
          ...mounted.map(({ mount }) => mount),
        ],
        resources: resourcesOf(crawler.resources, allowedPodSettings(job, crawler).resources),
        securityContext: CONTAINER_SECURITY,
        terminationMessagePolicy: "FallbackToLogsOnError",
        startupProbe: { httpGet, initialDelaySeconds: 2, periodSeconds: 1, timeoutSeconds: 5, failureThreshold: 300 },
        livenessProbe: { httpGet, periodSeconds: 20, timeoutSeconds: 10, failureThreshold: 6 },
      },
    ],
  };
}

export function crawlerService(job: CrawlJob): Child {
  const ports = [{ name: "http", port: POD_PORT }];
  return childOf(job, "Service", { spec: { clusterIP: "None", selector: selectorOf(job), ports } });
}

export interface CrawlerSet extends Resource {
  status?: { observedGeneration?: number; updateRevision?: string };
  spec: {
    replicas: number;
    template: { metadata: Pick<Metadata, "annotations">; spec: PodVolumes & { containers: { image: string }[] } };
    volumeClaimTemplates: { spec: { resources: { requests: { storage: string } } } }[];
  };
}

/** The claims' template cannot change, so a `live` set keeps its size, and the claims are grown one by one. */
export function crawlerSet(
  job: CrawlJob,
  replicas: number,
  config: OperatorConfig,
  mounts: Mounts,
  live?: CrawlerSet,
): Child {
  const { size: wanted = DEFAULT_STORAGE_SIZE, className } = job.spec.storage ?? {};
  const size = live?.spec.volumeClaimTemplates[0]?.spec.resources.requests.storage ?? wanted;
  // Earlier ones stay, since a pod may fall back on earlier settings.
  const secrets = [...new Set([...mountedSecrets(live?.spec.template.spec), ...mounts.secrets])];
  const { labels, annotations } = podMetadataOf(job, config.crawler, "crawler");
  const stamp = { [POD_SETTINGS_ANNOTATION]: podSettingsStamp(job, config.crawler) };
  const claim = {
    metadata: { name: volumeName(job), labels: labelsOf(job) },
    spec: { accessModes: ["ReadWriteOnce"], storageClassName: className, resources: { requests: { storage: size } } },
  };
  return childOf(job, "StatefulSet", {
    spec: {
      replicas,
      serviceName: childName(job.metadata.name),
      podManagementPolicy: "Parallel",
      // So that upgrading the operator restarts no running crawl.
      updateStrategy: { type: "OnDelete" },
      selector: { matchLabels: selectorOf(job) },
      template: {
        metadata: { labels, annotations: { ...annotations, ...stamp } },
        spec: podSpec(job, config, { ...mounts, secrets }),
      },
      volumeClaimTemplates: [claim],
    },
  });
}
