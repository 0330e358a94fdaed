import { hash } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { type Route, sendJson } from "../../kube/serve.ts";

/** `path` is what follows the token. */
export type InnerRoute = (path: string, request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

function refusalOf({
  headers: { host = "", origin, "sec-fetch-site": site },
  socket,
}: IncomingMessage): string | undefined {
  // A site can point its own name at this machine, but the Host header then has that name.
  if (!["127.0.0.1", "localhost"].some((name) => host === `${name}:${socket.localPort}`))
    return "this is not the console's address";
  const foreign =
    (origin !== undefined && origin !== `http://${host}`) ||
    (site !== undefined && site !== "same-origin" && site !== "none");
  return foreign ? "other sites may not use the console" : undefined;
}

/** The token is a part of the path and not a cookie, which every other server on this machine would be sent too. */
export function guarded(token: string, route: InnerRoute): Route {
  return (request, response) => {
    response
      .setHeader("x-content-type-options", "nosniff")
      .setHeader("referrer-policy", "same-origin")
      .setHeader("cache-control", "no-store");
    response.setHeader("content-security-policy", "default-src 'none'; frame-ancestors 'none'");
    const [, given = "", path = ""] = /^\/([^/]*)\/([^?]*)/.exec(request.url ?? "") ?? [];
    // Hashes are compared so that the time it takes tells nothing.
    const refusal =
      refusalOf(request) ??
      (hash("sha256", given) === hash("sha256", token)
        ? undefined
        : "open the whole address that `trawl console` printed");
    return refusal ? sendJson(response, 403, { message: refusal }) : route(path, request, response);
  };
}
