import { open, readdir, stat } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { join, relative } from "node:path";
import { pipeline } from "node:stream/promises";
import type { ShardFile } from "../../crds/control.ts";
import { type Route, sendJson } from "../../kube/serve.ts";
import { OPEN_SUFFIX } from "../commit/recover-files.ts";
import type { ShardKeeper } from "../keeper.ts";
import { OUTPUT_FOLDERS } from "../shard-folder.ts";

/** Each file as far as it is committed, so that copies taken during a crawl are valid and agree with each other. */
async function listFiles(root: string, committed: Record<string, number>): Promise<ShardFile[]> {
  const files = Object.entries(committed).map(([path, length]) => ({ path, length }));
  for (const folder of OUTPUT_FOLDERS) {
    for (const entry of await readdir(join(root, folder), { withFileTypes: true })) {
      const path = relative(root, join(entry.parentPath, entry.name));
      if (!entry.isFile() || path.endsWith(OPEN_SUFFIX) || path in committed || path + OPEN_SUFFIX in committed)
        continue;
      files.push({ path, length: (await stat(join(root, path))).size });
    }
  }
  return files.filter((file) => file.length > 0);
}

async function sendFile(root: string, query: URLSearchParams, response: ServerResponse): Promise<void> {
  const [folder = "", name = "", ...deeper] = (query.get("path") ?? "").split("/");
  const length = Number(query.get("length"));
  const valid = OUTPUT_FOLDERS.includes(folder) && /^\w[\w.-]*$/.test(name) && deeper.length === 0;
  if (!valid || !Number.isSafeInteger(length) || length < 1) return sendJson(response, 400, { message: "bad request" });
  const file = join(root, folder, name);
  // An open archive may have been closed since it was listed.
  const handle = await open(file)
    .catch(() => open(file.replace(/\.open$/, "")))
    .catch(() => undefined);
  if (!handle) return sendJson(response, 404, { message: `there is no file ${folder}/${name}` });
  response.writeHead(200, { "content-type": "application/octet-stream", "x-content-type-options": "nosniff" });
  await pipeline(handle.createReadStream({ end: length - 1 }), response);
}

export interface PodFacts {
  root: string;
  /** The job's UID, a slash and the pod's name. */
  identity: string;
  /** Whether the job is over, so that its files are whole without an open shard to vouch for them. */
  ended: () => boolean;
}

export function podRoutes(keeper: ShardKeeper, { root, identity, ended }: PodFacts): Route {
  return async (request, response) => {
    const url = new URL(request.url ?? "/", "http://pod");
    if (url.pathname === "/healthz") return sendJson(response, 200, {});
    if ((url.searchParams.get("for") ?? identity) !== identity)
      return sendJson(response, 421, { message: "wrong pod" });
    if (url.pathname === "/report") return sendJson(response, 200, keeper.report());
    if (url.pathname === "/file") return sendFile(root, url.searchParams, response);
    if (url.pathname !== "/files") return sendJson(response, 404, { message: "there is no such route" });
    const committed = keeper.committedLengths() ?? (ended() ? {} : undefined);
    if (!committed) return sendJson(response, 503, keeper.report());
    sendJson(response, 200, await listFiles(root, committed));
  };
}
