import type { CrawlJob } from "../../crds/crawl-job.ts";
import { BROWSER_PORT } from "../../crds/rendering.ts";
import type { Settings } from "../../crds/settings.ts";
import type { OperatorConfig } from "../config/operator-config.ts";
import { type Child, childOf, nameOf, selectorOf } from "./child.ts";
import { placementOf } from "./placement.ts";
import { podMetadataOf } from "./pod-metadata.ts";
import { CONTAINER_SECURITY, podSecurity } from "./pod-security.ts";
import { resourcesOf } from "./resources.ts";

export type Browsers = Pick<Settings["browser"], "pods" | "tabs">;

/** For Chromium's profile and its shared memory. */
const SCRATCH = { path: "/tmp", size: "2Gi" };

/** It runs strangers' code with no sandbox, so it is given nothing worth taking: no Secret, no token, no claim. */
function podSpec(job: CrawlJob, tabs: number, config: OperatorConfig): object {
  const { browser, crawler } = config;
  const nodeSelector = { ...crawler.nodeSelector, ...browser.nodeSelector };
  const tolerations = [...crawler.tolerations, ...browser.tolerations];
  return {
    ...placementOf(job, { ...crawler, nodeSelector, tolerations }),
    ...(browser.runtimeClassName && { runtimeClassName: browser.runtimeClassName }),
    automountServiceAccountToken: false,
    enableServiceLinks: false,
    terminationGracePeriodSeconds: 5,
    securityContext: podSecurity(config),
    volumes: [{ name: "scratch", emptyDir: { sizeLimit: SCRATCH.size } }],
    containers: [
      {
        name: "browser",
        image: browser.image,
        imagePullPolicy: browser.imagePullPolicy,
        env: [
          { name: "TRAWL_TABS", value: String(tabs) },
          { name: "HOME", value: SCRATCH.path },
        ],
        ports: [{ name: "render", containerPort: BROWSER_PORT }],
        volumeMounts: [{ name: "scratch", mountPath: SCRATCH.path }],
        resources: resourcesOf(browser.resources),
        securityContext: CONTAINER_SECURITY,
        terminationMessagePolicy: "FallbackToLogsOnError",
        // It listens once Chromium has started. Later probes would tell nothing, since the kernel answers them.
        startupProbe: { tcpSocket: { port: "render" }, periodSeconds: 1, failureThreshold: 300 },
      },
    ],
  };
}

/** Headless, since each shard asks every browser for a tab. */
export function browserService(job: CrawlJob): Child {
  const ports = [{ name: "render", port: BROWSER_PORT }];
  const spec = { clusterIP: "None", selector: selectorOf(job, "browser"), ports };
  return childOf(job, "Service", { spec }, "browser");
}

export function browserSet(job: CrawlJob, { pods, tabs }: Browsers, config: OperatorConfig): Child {
  const spec = {
    replicas: pods,
    serviceName: nameOf(job, "browser"),
    podManagementPolicy: "Parallel",
    // A rolling update would wait for ever for a pod that cannot start, so the operator replaces them.
    updateStrategy: { type: "OnDelete" },
    selector: { matchLabels: selectorOf(job, "browser") },
    template: { metadata: podMetadataOf(job, config.crawler, "browser"), spec: podSpec(job, tabs, config) },
  };
  return childOf(job, "StatefulSet", { spec }, "browser");
}
