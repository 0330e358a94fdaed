import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { Logger } from "pino";
import { messageOf } from "../crds/input-error.ts";

export type Route = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

/** A pod's HTTP port. A route that throws fails its request, and not the process. */
export function serve(port: number, log: Logger, route: Route): Server {
  return createServer((request, response) => {
    Promise.resolve()
      .then(() => route(request, response))
      .catch((error: unknown) => {
        log.warn({ url: request.url, error: messageOf(error) }, "request failed");
        if (response.headersSent) response.destroy();
        else sendJson(response, 500, { message: messageOf(error) });
      });
  }).listen(port);
}
