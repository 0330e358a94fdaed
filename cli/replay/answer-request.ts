import type { IncomingMessage, ServerResponse } from "node:http";
import { MAX_BODY_BYTES } from "../../crds/rendering.ts";
import { messageOf } from "../../crds/values/input-error.ts";
import type { BodyFault } from "../archive/capture-content.ts";
import type { JobArchive } from "../archive/job-archive.ts";
import type { Posted } from "../archive/posted.ts";
import { chooseAnswer } from "./choose-answer.ts";
import type { Missing, MissingList } from "./missing-list.ts";
import { sendMissingPage, sendStartPage, START_URL } from "./pages.ts";
import { sendCapture } from "./send-capture.ts";
import { startUrls } from "./start-urls.ts";

const FAULTS: Record<BodyFault, string> = {
  cut: "cut when it was crawled",
  undecodable: "its content coding is unknown or broken",
  bomb: "cut, since it decodes to over 100 times its size",
};

export interface Replayed {
  archive: JobArchive;
  /** In milliseconds. */
  at?: number;
  missing: MissingList;
  /** The URLs that have been answered from the archive. */
  served: number;
}

/** The crawler names no origin, so servers did not allow it what they allow browsers, such as fonts from another host. */
function allowOrigin({ headers: { origin } }: IncomingMessage, response: ServerResponse): void {
  if (origin === undefined) return;
  response.setHeader("access-control-allow-origin", origin).setHeader("access-control-allow-credentials", "true");
}

function answerPreflight({ headers }: IncomingMessage, response: ServerResponse): void {
  response.setHeader("access-control-allow-methods", headers["access-control-request-method"] ?? "");
  response.setHeader("access-control-allow-headers", headers["access-control-request-headers"] ?? "");
  response.writeHead(204).end();
}

/** No longer body is archived, so the rest would tell nothing. */
async function postedBy(request: IncomingMessage): Promise<Posted> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    if (length <= MAX_BODY_BYTES) chunks.push(chunk);
    length += chunk.length;
  }
  return { contentType: request.headers["content-type"] ?? "", body: Buffer.concat(chunks) };
}

/** Answers one request of the browser from the archive, and notes what that lacks. */
export async function answerRequest(
  replayed: Replayed,
  url: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { archive, at, missing } = replayed;
  const { method = "", headers } = request;
  const refuse = (status: number, cause: Missing["cause"], reason: string): void => {
    missing.add(url, request, cause, reason);
    if (response.headersSent || response.destroyed) response.destroy();
    else sendMissingPage(response, status, url, reason);
  };

  if (url === START_URL) {
    const { urls, hasMore } = await startUrls(archive);
    return sendStartPage(response, archive.job.name, urls, hasMore);
  }
  allowOrigin(request, response);
  if (method === "OPTIONS" && headers["access-control-request-method"]) return answerPreflight(request, response);
  if (headers.upgrade?.toLowerCase() === "websocket") return refuse(404, "method", "a WebSocket is not archived");
  if (!["GET", "HEAD", "POST"].includes(method)) {
    response.setHeader("allow", "GET, HEAD, POST");
    return refuse(405, "method", `a ${method} is not archived`);
  }

  try {
    const posted = method === "POST" ? await postedBy(request) : undefined;
    const answer = await chooseAnswer(archive, url, posted, { at, clocks: [Date.now()] }, headers.accept);
    if (answer.kind === "none") return refuse(posted ? 405 : 404, answer.lack.cause, answer.lack.reason);
    if (answer.lack) missing.add(url, request, answer.lack.cause, answer.lack.reason);
    if (answer.kind === "moved")
      return void response.writeHead(307, { location: answer.location, "cache-control": "no-store" }).end();
    replayed.served++;
    for (const fault of await sendCapture(archive, answer.capture, url, request, response))
      missing.add(url, request, fault, FAULTS[fault]);
  } catch (error) {
    refuse(502, "unreadable", messageOf(error));
  }
}
