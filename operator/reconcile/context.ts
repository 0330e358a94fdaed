import type { Logger } from "pino";
import type { ApiClient } from "../../kube/api-client.ts";
import type { OperatorConfig } from "../config/operator-config.ts";
import type { ClusterView } from "./cluster-view.ts";
import type { EventLimiter } from "./event-limiter.ts";
import type { JobGate } from "./job-gate.ts";

export interface Context {
  api: ApiClient;
  view: ClusterView;
  config: OperatorConfig;
  gate: JobGate;
  events: EventLimiter;
  log: Logger;
}
