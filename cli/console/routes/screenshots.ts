import type { ServerResponse } from "node:http";
import { InputError } from "../../../crds/values/input-error.ts";
import type { Capture } from "../../archive/capture.ts";
import type { JobArchive } from "../../archive/job-archive.ts";
import { screenshotUrn } from "../../archive/page-urns.ts";

const MAX_BYTES = 8 << 20;
const JPEG_START = Buffer.from([0xff, 0xd8, 0xff]);
const AT_ONCE = 8;

async function hasAny({ index }: JobArchive): Promise<boolean> {
  for await (const page of index.search({ prefix: screenshotUrn("") })) if (page.length > 0) return true;
  return false;
}

/** The URLs of those pages that have one. */
export async function withScreenshots(archive: JobArchive, pages: Capture[]): Promise<Set<string>> {
  const found = new Set<string>();
  const left = (await hasAny(archive)) ? pages.map(({ url }) => url) : [];
  const look = async (url: string): Promise<void> => {
    if ((await archive.index.capturesLike(screenshotUrn(url))).length > 0) found.add(url);
  };
  while (left.length > 0) await Promise.all(left.splice(0, AT_ONCE).map(look));
  return found;
}

/** An archive may be anyone's, so its record's own type counts for nothing: only a JPEG is sent, and only as one. */
export async function sendScreenshot(archive: JobArchive, page: string, response: ServerResponse): Promise<void> {
  const capture = (await archive.index.capturesLike(screenshotUrn(page))).at(-1);
  const none = new InputError(`${page}: has no screenshot`, "NotFound");
  if (!capture) throw none;
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of (await archive.content(capture)).body as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > MAX_BYTES) throw none;
  }
  const bytes = Buffer.concat(chunks);
  if (!bytes.subarray(0, JPEG_START.length).equals(JPEG_START)) throw none;
  const policy = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'; sandbox";
  response.writeHead(200, { "content-type": "image/jpeg", "content-security-policy": policy }).end(bytes);
}
