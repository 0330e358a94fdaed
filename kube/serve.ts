import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { Logger } from "pino";
import { createServer } from "../crds/node-http.ts";
import { InputError, messageOf } from "../crds/values/input-error.ts";

export type Route = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

export async function readJson(request: IncomingMessage, maxBytes: number): Promise<unknown> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const part of request as AsyncIterable<Buffer>) {
    length += part.length;
    if (length > maxBytes) throw new InputError(`the request is longer than ${maxBytes} bytes`);
    parts.push(part);
  }
  try {
    return JSON.parse(Buffer.concat(parts).toString());
  } catch {
    throw new InputError("the request is not JSON");
  }
}

/** A route that throws fails its request, and not the process. */
export function serverFor(route: Route, log?: Logger): Server {
  return createServer((request, response) => {
    Promise.resolve()
      .then(() => route(request, response))
      .catch((error: unknown) => {
        log?.warn({ url: request.url, error: messageOf(error) }, "request failed");
        if (response.headersSent) response.destroy();
        else sendJson(response, 500, { message: messageOf(error) });
      });
  });
}

/** A pod's HTTP port. */
export function serve(port: number, log: Logger, route: Route): Server {
  return serverFor(route, log).listen(port);
}
