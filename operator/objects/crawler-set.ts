import { childName } from "../../crds/config-maps.ts";
import { POD_PORT } from "../../crds/control.ts";
import { type CrawlJob, DEFAULT_STORAGE_SIZE } from "../../crds/crawl-job.ts";
import type { OperatorConfig } from "../operator-config.ts";
import { type Child, childOf, labelsOf, selectorOf } from "./child.ts";

const DATA = "/data";
const USER = 65532;

export const POD_SECURITY = {
  runAsNonRoot: true,
  runAsUser: USER,
  runAsGroup: USER,
  fsGroup: USER,
  // Otherwise each start walks every file of the volume.
  fsGroupChangePolicy: "OnRootMismatch",
  seccompProfile: { type: "RuntimeDefault" },
};

export const CONTAINER_SECURITY = {
  allowPrivilegeEscalation: false,
  readOnlyRootFilesystem: true,
  capabilities: { drop: ["ALL"] },
};

/** Claims outlive their job, and are found by name: the UID in it keeps a new job from inheriting an old frontier. */
function volumeName(job: CrawlJob): string {
  return `data-${job.metadata.uid?.slice(0, 8)}`;
}

function podSpec(job: CrawlJob, crawler: OperatorConfig["crawler"]): object {
  const { name, namespace, uid } = job.metadata;
  const env = { TRAWL_NAMESPACE: namespace, TRAWL_JOB: name, TRAWL_JOB_UID: uid, TRAWL_DATA: DATA };
  const httpGet = { path: "/healthz", port: "http" };
  return {
    serviceAccountName: childName(name),
    enableServiceLinks: false,
    securityContext: POD_SECURITY,
    containers: [
      {
        name: "crawler",
        image: crawler.image,
        imagePullPolicy: crawler.imagePullPolicy,
        command: ["node", "/app/dist/crawler-pod/pod/main.js"],
        env: Object.entries(env).map(([key, value]) => ({ name: key, value })),
        ports: [{ name: "http", containerPort: POD_PORT }],
        volumeMounts: [{ name: volumeName(job), mountPath: DATA }],
        resources: crawler.resources,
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

export function crawlerSet(job: CrawlJob, replicas: number, crawler: OperatorConfig["crawler"]): Child {
  const { size = DEFAULT_STORAGE_SIZE, className } = job.spec.storage ?? {};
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
      template: { metadata: { labels: labelsOf(job) }, spec: podSpec(job, crawler) },
      volumeClaimTemplates: [claim],
    },
  });
}
