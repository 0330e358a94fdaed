import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { replayedHeaders, replayedStatus } from "../../crawler-pod/http/replayed-head.ts";
import type { Capture } from "../archive/capture.ts";
import type { BodyFault, CaptureContent } from "../archive/capture-content.ts";
import type { JobArchive } from "../archive/job-archive.ts";
import { spanOf, within } from "./byte-range.ts";
import { withCallback } from "./jsonp.ts";

/** Long enough for the next page to reuse a style sheet, and short enough for a patch to show. */
const CACHED = "max-age=60";

async function measure(archive: JobArchive, capture: Capture): Promise<number> {
  let length = 0;
  for await (const bytes of (await archive.content(capture)).body) length += (bytes as Buffer).length;
  return length;
}

function setHeaders(response: ServerResponse, capture: Capture, content: CaptureContent): void {
  for (const [name, values] of replayedHeaders(content.head)) response.setHeader(name, values);
  response.setHeader("memento-datetime", new Date(capture.time).toUTCString());
  response.setHeader("cache-control", content.status === 200 && content.faults().length === 0 ? CACHED : "no-store");
  // The reply names the origin that asked for it.
  response.appendHeader("vary", "origin");
}

/** Answers a request for `url` with a capture's decoded body, and gives what was found wrong with that. */
export async function sendCapture(
  archive: JobArchive,
  capture: Capture,
  url: string,
  { method, headers: { range } }: IncomingMessage,
  response: ServerResponse,
): Promise<BodyFault[]> {
  const content = withCallback(await archive.content(capture), capture.url, url);
  try {
    const status = replayedStatus(content.head);
    const ranged = status === 200 && method === "GET" && range !== undefined;
    const length = content.length ?? (ranged ? await measure(archive, capture) : undefined);
    const span = ranged ? spanOf(range, length ?? 0) : "whole";
    if (span === "unsatisfiable") {
      response.writeHead(416, { "content-range": `bytes */${length}` }).end();
      return content.faults();
    }
    setHeaders(response, capture, content);
    const hasBody = status !== 204 && status !== 304;
    if (status === 200) response.setHeader("accept-ranges", "bytes");
    if (span !== "whole") response.setHeader("content-range", `bytes ${span.start}-${span.end - 1}/${length}`);
    if (span !== "whole") response.setHeader("content-length", span.end - span.start);
    else if (hasBody && length !== undefined) response.setHeader("content-length", length);
    response.statusCode = span === "whole" ? status : 206;
    if (method === "HEAD" || !hasBody) response.end();
    else await pipeline(span === "whole" ? content.body : within(content.body, span), response).catch(unlessLeft);
    return content.faults();
  } finally {
    content.body.destroy();
  }
}

/** A browser leaves whenever it has seen enough. */
function unlessLeft(error: NodeJS.ErrnoException): void {
  if (error.code !== "ERR_STREAM_PREMATURE_CLOSE" && error.code !== "ERR_STREAM_UNABLE_TO_PIPE") throw error;
}
