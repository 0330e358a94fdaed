import { childName } from "../../crds/config-maps.ts";
import { CLAIMS_FOLDER, POD_PORT, SECRETS_FOLDER } from "../../crds/control.ts";
import { type CrawlJob, DEFAULT_STORAGE_SIZE } from "../../crds/crawl-job.ts";
import { CRAWLER_NODE_FLAGS } from "../../crds/node-flags.ts";
import type { Metadata, Resource } from "../../crds/resource.ts";
import type { OperatorConfig } from "../config/operator-config.ts";
import { type Child, childOf, labelsOf, natsName, selectorOf, shortUid } from "./child.ts";
import { ownNatsUrl } from "./nats-server.ts";
import { placementOf, POD_SETTINGS_ANNOTATION, podSettingsStamp, resourcesOf } from "./placement.ts";
import { CONTAINER_SECURITY, POD_SECURITY } from "./pod-security.ts";

const DATA = "/data";
const NATS_SECRET = "/nats";

/** Claims outlive their job, and are found by name: the UID in it keeps a new job from inheriting an old frontier. */
function volumeName(job: CrawlJob): string {
  return `data-${shortUid(job)}`;
}

export function podName(job: CrawlJob, index: number): string {
  return `${childName(job.metadata.name)}-${index}`;
}

export function claimName(job: CrawlJob, index: number): string {
  return `${volumeName(job)}-${podName(job, index)}`;
}

export interface PodVolumes {
  volumes?: { name: string; secret?: { secretName: string } }[];
}

/** The Secrets of the settings that a pod has. */
export function mountedSecrets({ volumes = [] }: PodVolumes = {}): string[] {
  return volumes.flatMap(({ name, secret }) => (secret && name.startsWith("secret-") ? secret.secretName : []));
}

function podSpec(job: CrawlJob, crawler: OperatorConfig["crawler"], secrets: string[]): object {
  const { name, namespace, uid } = job.metadata;
  const env = {
    TRAWL_NAMESPACE: namespace,
    TRAWL_JOB: name,
    TRAWL_JOB_UID: uid,
    TRAWL_DATA: DATA,
    TRAWL_NATS_URL: job.spec.nats?.url ?? ownNatsUrl(job),
    TRAWL_NATS_SECRET: NATS_SECRET,
    // The node's own role is not a job's to use.
    AWS_EC2_METADATA_DISABLED: "true",
  };
  const claims = job.spec.storage?.claims ?? [];
  // Also with one replica, so that growing the job restarts no pod.
  const secretName = job.spec.nats ? job.spec.nats.secretName : natsName(job);
  const httpGet = { path: "/healthz", port: "http" };
  return {
    ...placementOf(job, crawler),
    serviceAccountName: childName(name),
    enableServiceLinks: false,
    securityContext: POD_SECURITY,
    volumes: [
      { name: "nats", ...(secretName ? { secret: { secretName } } : { emptyDir: {} }) },
      ...claims.map((claimName) => ({ name: `claim-${claimName}`, persistentVolumeClaim: { claimName } })),
      // Optional, so that the pod starts without one and can say what is missing.
      ...secrets.map((secret, index) => ({ name: `secret-${index}`, secret: { secretName: secret, optional: true } })),
    ],
    containers: [
      {
        name: "crawler",
        image: job.spec.image ?? crawler.image,
        imagePullPolicy: crawler.imagePullPolicy,
        command: ["node", ...CRAWLER_NODE_FLAGS, "/app/dist/crawler-pod/pod/main.js"],
        env: Object.entries(env).map(([key, value]) => ({ name: key, value })),
        ports: [{ name: "http", containerPort: POD_PORT }],
        volumeMounts: [
          { name: volumeName(job), mountPath: DATA },
          { name: "nats", mountPath: NATS_SECRET, readOnly: true },
          ...claims.map((claim) => ({ name: `claim-${claim}`, mountPath: `${CLAIMS_FOLDER}/${claim}` })),
          ...secrets.map((secret, index) => ({
            name: `secret-${index}`,
            mountPath: `${SECRETS_FOLDER}/${secret}`,
            readOnly: true,
          })),
        ],
        resources: resourcesOf(job, crawler),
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
  status?: { observedGeneration?: number };
  spec: {
    replicas: number;
    template: { metadata: Pick<Metadata, "annotations">; spec: PodVolumes };
    volumeClaimTemplates: { spec: { resources: { requests: { storage: string } } } }[];
  };
}

/** The claims' template cannot change, so a `live` set keeps its size, and the claims are grown one by one. */
export function crawlerSet(
  job: CrawlJob,
  replicas: number,
  crawler: OperatorConfig["crawler"],
  secrets: string[],
  live?: CrawlerSet,
): Child {
  const { size: wanted = DEFAULT_STORAGE_SIZE, className } = job.spec.storage ?? {};
  const size = live?.spec.volumeClaimTemplates[0]?.spec.resources.requests.storage ?? wanted;
  // Earlier ones stay, since a pod may fall back on earlier settings.
  const mounted = [...new Set([...mountedSecrets(live?.spec.template.spec), ...secrets])];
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
        metadata: { labels: labelsOf(job), annotations: { [POD_SETTINGS_ANNOTATION]: podSettingsStamp(job, crawler) } },
        spec: podSpec(job, crawler, mounted),
      },
      volumeClaimTemplates: [claim],
    },
  });
}
