import { type Route, sendJson } from "../../kube/serve.ts";
import { listOutput, sendFile, sendFolder } from "./file-routes.ts";
import type { PodShard } from "./pod-shard.ts";

/** `identity` is the job's UID, a slash and the pod's name. */
export function podRoutes(shard: PodShard, root: string, identity: string): Route {
  return async (request, response) => {
    const { pathname, searchParams: query } = new URL(request.url ?? "/", "http://pod");
    if (pathname === "/healthz") return sendJson(response, 200, {});
    if ((query.get("for") ?? identity) !== identity) return sendJson(response, 421, { message: "wrong pod" });
    if (pathname === "/report") return sendJson(response, 200, shard.report());
    if (pathname === "/file") return sendFile(root, query, shard.closed, response);
    if (pathname !== "/files") return sendJson(response, 404, { message: "there is no such route" });
    const folder = query.get("folder");
    if (folder !== null) return sendFolder(root, folder, shard.closed, response);
    if (!shard.closed && !shard.committedLengths()) return sendJson(response, 503, shard.report());
    sendJson(response, 200, await listOutput(root, () => shard.committedLengths()));
  };
}
