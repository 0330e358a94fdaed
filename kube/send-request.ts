import type { IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { request as httpRequest } from "../crds/node-http.ts";
import { errorFrom } from "./api-error.ts";
import type { AgentRequestOptions } from "./server-agent.ts";

/** Resolves with a successful response, whose body the caller must read. Any other is thrown as an ApiError. */
export async function sendRequest(url: string, options: AgentRequestOptions, body?: unknown): Promise<IncomingMessage> {
  const withSignal: AgentRequestOptions = { ...options, connectSignal: options.signal };
  const json = body === undefined ? undefined : JSON.stringify(body);
  for (;;) {
    const request = (url.startsWith("https:") ? httpsRequest : httpRequest)(url, withSignal);
    // Node gives the body of a DELETE no length, and the server would read it as the next request.
    if (json !== undefined) request.setHeader("content-length", Buffer.byteLength(json));
    let response: IncomingMessage;
    try {
      response = await new Promise((resolve, reject) => {
        request.on("response", resolve).on("error", reject);
        request.end(json);
      });
    } catch (error) {
      // The other end may close a kept connection just as it is used again.
      const wasStale = request.reusedSocket && (error as NodeJS.ErrnoException).code === "ECONNRESET";
      if (wasStale && request.method === "GET") continue;
      throw error;
    }
    if ((response.statusCode ?? 0) >= 300) throw await errorFrom(response);
    return response;
  }
}
