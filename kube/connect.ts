import { KubeConfig } from "@kubernetes/client-node";
import { InputError, messageOf } from "../crds/values/input-error.ts";
import { ApiClient } from "./api-client.ts";

/** With the pod's service account. */
export function connectInCluster(): ApiClient {
  const config = new KubeConfig();
  config.loadFromCluster();
  return new ApiClient(config);
}

/** As kubectl would, and with the namespace that it would use. */
export function connectAsUser(context?: string): { api: ApiClient; namespace: string } {
  const config = new KubeConfig();
  try {
    config.loadFromDefault();
  } catch (error) {
    throw new InputError(`cannot read the kubeconfig: ${messageOf(error)}`);
  }
  // With no kubeconfig the library makes one up, for whatever listens on localhost:8080.
  if (config.getCurrentContext() === "loaded-context") throw new InputError("there is no kubeconfig; set KUBECONFIG");
  if (context) config.setCurrentContext(context);
  const found = config.getContextObject(config.getCurrentContext());
  if (!found) throw new InputError(`the kubeconfig has no context named "${config.getCurrentContext()}"`);
  return { api: new ApiClient(config), namespace: found.namespace ?? "default" };
}
