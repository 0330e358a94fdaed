import type { IncomingMessage, ServerResponse } from "node:http";
import { InputError } from "../../crds/values/input-error.ts";
import { readJson, sendJson } from "../../kube/serve.ts";
import type { InnerRoute } from "./guard.ts";
import { failureOf, statusOf } from "./jobs/failure.ts";
import { ARCHIVE_ROUTES } from "./routes/archive-routes.ts";
import { FILE_ROUTES } from "./routes/file-routes.ts";
import { FRONTIER_ROUTES } from "./routes/frontier-routes.ts";
import { GAP_ROUTES } from "./routes/gap-routes.ts";
import { LOG_ROUTES } from "./routes/log-routes.ts";
import { PRESERVATION_ROUTES } from "./routes/preservation-routes.ts";
import type { JobRoutes } from "./routes/route.ts";
import { SETTINGS_ROUTES } from "./routes/settings-routes.ts";
import { SOURCE_ROUTES } from "./routes/source-routes.ts";
import { STATUS_ROUTES } from "./routes/status-routes.ts";
import type { Sessions } from "./work/sessions.ts";

const MAX_BODY_BYTES = 16 << 20;

const JOB_ROUTES: JobRoutes = {
  ...STATUS_ROUTES,
  ...LOG_ROUTES,
  ...FRONTIER_ROUTES,
  ...SETTINGS_ROUTES,
  ...ARCHIVE_ROUTES,
  ...GAP_ROUTES,
  ...FILE_ROUTES,
  ...PRESERVATION_ROUTES,
};

async function answer(
  sessions: Sessions,
  path: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<unknown> {
  const { source } = sessions;
  const cancellation = new AbortController();
  response.once("close", () => cancellation.abort());
  const input =
    request.method === "POST"
      ? await readJson(request, MAX_BODY_BYTES)
      : Object.fromEntries(new URL(request.url ?? "", "http://console").searchParams);
  const call = { input, response, source, signal: cancellation.signal };
  const [, name, route] = /^jobs\/([^/]+)\/(.+)$/.exec(path) ?? [];
  const sourceRoute = SOURCE_ROUTES[`${request.method} ${path}`];
  const jobRoute = JOB_ROUTES[`${request.method} ${route}`];
  if (sourceRoute) return sourceRoute(source, call);
  if (jobRoute && name) return jobRoute(await sessions.open(decodeURIComponent(name)), call);
  throw new InputError("there is no such route", "NotFound");
}

export function consoleApi(sessions: Sessions): InnerRoute {
  return async (path, request, response) => {
    try {
      const result = await answer(sessions, path, request, response);
      if (!response.headersSent) sendJson(response, 200, result ?? {});
    } catch (error) {
      if (response.headersSent) throw error;
      sendJson(response, statusOf(error), failureOf(error));
    }
  };
}
