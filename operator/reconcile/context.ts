import type { Logger } from "pino";
import type { ApiClient } from "../../kube/api-client.ts";
import type { OperatorConfig } from "../operator-config.ts";
import type { ClusterView } from "./cluster-view.ts";

export interface Context {
  api: ApiClient;
  view: ClusterView;
  config: OperatorConfig;
  log: Logger;
}
