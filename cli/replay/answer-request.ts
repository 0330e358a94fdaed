import type { IncomingMessage, ServerResponse } from "node:http";
import { messageOf } from "../../crds/values/input-error.ts";
import { isError } from "../archive/capture.ts";
import type { BodyFault } from "../archive/capture-content.ts";
import type { Choice } from "../archive/choose-capture.ts";
import type { JobArchive } from "../archive/job-archive.ts";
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

/** A page that was shown under another folder, as /docs/ under /docs, would look for its files in the wrong place. */
function needsOwnUrl(url: string, { capture }: Choice): boolean {
  const folderOf = (text: string): string => new URL(".", text).pathname;
  return !isError(capture) && capture.url.startsWith("http") && folderOf(url) !== folderOf(capture.url);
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
  if (method !== "GET" && method !== "HEAD") {
    response.setHeader("allow", "GET, HEAD");
    return refuse(405, "method", `a ${method} is not archived`);
  }

  try {
    const choice = await archive.find(url, at);
    if (!choice) return refuse(404, "notArchived", "not archived");
    const { capture, match, circular } = choice;
    if (circular || (await archive.leadsInCircle(capture, at)))
      return refuse(404, "redirectLoop", "archived only as a redirect that leads in a circle");
    if (isError(capture)) missing.add(url, request, "errorStatus", `archived with status ${capture.status}`);
    if (match === "key") missing.add(url, request, "substituted", `answered with ${capture.url}`);
    if (needsOwnUrl(url, choice))
      return void response.writeHead(307, { location: capture.url, "cache-control": "no-store" }).end();
    replayed.served++;
    for (const fault of await sendCapture(archive, capture, request, response))
      missing.add(url, request, fault, FAULTS[fault]);
  } catch (error) {
    refuse(502, "unreadable", messageOf(error));
  }
}
