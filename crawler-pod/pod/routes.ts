import type { IncomingMessage, ServerResponse } from "node:http";
import { join } from "node:path";
import { z } from "zod";
import type { Omissions } from "../../crds/control.ts";
import { formatPath, InputError, parseInput } from "../../crds/values/input-error.ts";
import { readJson, type Route, sendJson } from "../../kube/serve.ts";
import { logQuerySchema, searchLog } from "../logs/log-search.ts";
import { WholeLog } from "../logs/whole-log.ts";
import { LOG_FILES } from "../storage/layout.ts";
import { unmountedPaths } from "../storage/output-paths.ts";
import { BUCKET_UNREADABLE } from "../upload/uploaded-files.ts";
import { sendUploaded } from "./bucket-route.ts";
import { sendCaptures } from "./capture-route.ts";
import { holdsState, listOutput, sendFile, sendFolder } from "./file-routes.ts";
import { sendQueued } from "./queued-route.ts";
import { sendRange } from "./range-route.ts";
import { sendPages } from "./send-pages.ts";
import { committedLengths, liveShard, NO_STATE, type ServedShard, UNAVAILABLE, withStore } from "./served-shard.ts";

const MAX_COMMAND_BYTES = 8 << 20;
const STATUSES: Record<string, number> = {
  [UNAVAILABLE]: 503,
  [NO_STATE]: 410,
  NotEditable: 409,
  NotGranted: 403,
  [BUCKET_UNREADABLE]: 424,
};

/** What takes more than the right to look at a shard. */
export interface Permissions {
  maySteer(grant: string): Promise<boolean>;
  mayReadState(request: IncomingMessage): Promise<boolean>;
}

async function sendLog(served: ServedShard, query: URLSearchParams, response: ServerResponse): Promise<void> {
  const path = Object.values(LOG_FILES).find((log) => log === `logs/${query.get("file")}`);
  if (!path) throw new InputError("there is no such log");
  const search = parseInput(logQuerySchema, Object.fromEntries(query), formatPath);
  const lengths = await committedLengths(served);
  const log = await WholeLog.open(join(served.root, path), () => lengths() && (lengths()?.[path] ?? 0));
  await sendPages(response, searchLog(log, search, path.endsWith(".gz")), log.length).finally(() => log.close());
}

function omissionsOf({ root, unfinishedStop }: ServedShard): Omissions {
  return { unmounted: unmountedPaths(root), unfinishedStop };
}

async function receiveCommand(
  served: ServedShard,
  request: IncomingMessage,
  permissions: Permissions,
): Promise<object> {
  // The API server takes a GET for looking, and asks for no more right than that.
  if (request.method !== "POST") throw new InputError("a command must be posted");
  // The CLI serves these routes for a folder too, and starts sooner without the engine.
  const { commandSchema, runCommand } = await import("../shard/commands.ts");
  const commandRequest = z.object({ grant: z.string(), command: commandSchema });
  const { grant, command } = parseInput(commandRequest, await readJson(request, MAX_COMMAND_BYTES), formatPath);
  if (!(await permissions.maySteer(grant))) throw new InputError("the job does not grant this command", "NotGranted");
  return runCommand(liveShard(served), command);
}

async function answer(
  served: ServedShard,
  permissions: Permissions,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { pathname, searchParams: query } = new URL(request.url ?? "/", "http://pod");
  const { root, closed } = served;
  const folder = query.get("folder");
  const kind = query.get("kind") ?? "";
  const asksForState = [query.get("path"), folder].some((path) => path !== null && holdsState(path));
  if (asksForState && !(await permissions.mayReadState(request)))
    throw new InputError("the crawl's state is only for the pods of a job that restores from this one", "NotGranted");
  switch (pathname) {
    case "/report":
      return sendJson(response, 200, served.report());
    case "/file":
      return sendFile(root, query, closed, response);
    case "/range":
      return sendRange(root, query, response);
    case "/files":
      if (folder !== null) return sendFolder(root, folder, closed, response);
      return sendJson(
        response,
        200,
        await listOutput(root, await committedLengths(served), {
          withoutArchives: query.has("papers"),
          acceptCut: query.has("acceptCut"),
        }),
      );
    case "/bucket":
      if (served.uploaded) return sendUploaded(await served.uploaded(), query, response);
      break;
    case "/omissions":
      return sendJson(response, 200, omissionsOf(served));
    case "/summary": {
      const { storeSource } = await import("../reports/store-source.ts");
      return sendJson(
        response,
        200,
        await withStore(served, (store) => storeSource(store, () => served.shard?.crawler?.load()).summary()),
      );
    }
    case "/rows": {
      const { isRowKind, storeSource } = await import("../reports/store-source.ts");
      if (!isRowKind(kind)) throw new InputError("there are no such rows");
      return withStore(served, (store) => sendPages(response, storeSource(store).rows(kind)));
    }
    case "/queued":
      return sendQueued(served, query, response);
    case "/captures":
      return sendCaptures(served, query, response);
    case "/log":
      return sendLog(served, query, response);
    case "/steer":
      return sendJson(response, 200, await receiveCommand(served, request, permissions));
  }
  sendJson(response, 404, { message: "there is no such route" });
}

export function shardRoutes(served: ServedShard, permissions: Permissions): Route {
  return (request, response) =>
    answer(served, permissions, request, response).catch((error: unknown) => {
      if (!(error instanceof InputError) || response.headersSent) throw error;
      sendJson(response, STATUSES[error.reason] ?? 400, { reason: error.reason, message: error.message });
    });
}
