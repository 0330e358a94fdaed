// Earlier releases logged neither what pages embed nor the embeds that the scope ruled out. The archives tell both.
import { documentKind } from "../../crawler-pod/extract/document-kind.ts";
import { documentLinks, type Reading } from "../../crawler-pod/extract/document-links.ts";
import { charsetOf } from "../../crawler-pod/http/reply-head.ts";
import type { Embeds } from "../../crawler-pod/logs/embeds-log.ts";
import type { CrawlUri } from "../../crawler-pod/uri/crawl-uri.ts";
import { MAX_DOCUMENT_BYTES } from "../../crawler-pod/workers/process-reply.ts";
import { resolveLinks } from "../../crawler-pod/workers/resolve-links.ts";
import { isRedirect } from "../archive/capture.ts";
import { locationOf } from "../archive/capture-content.ts";
import type { JobArchive } from "../archive/job-archive.ts";

const MAX_LINKS = 50_000;
const READING: Reading = {
  extractors: ["html", "css"],
  agent: "",
  media: "None",
  composes: false,
  forms: "None",
  framesAsEmbeds: true,
  formValues: false,
};

export async function startOf(body: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    length += chunk.length;
    if (length >= MAX_DOCUMENT_BYTES) break;
  }
  return Buffer.concat(chunks);
}

/** What an archived page, style sheet or redirect needs. */
export async function archivedEmbeds(archive: JobArchive, uri: CrawlUri): Promise<Embeds | undefined> {
  const { url, hops } = uri;
  const capture = (await archive.index.capturesLike(url)).findLast((one) => one.url === url && one.status < 400);
  if (!capture) return undefined;
  if (isRedirect(capture)) return { kind: "part", url, needs: [locationOf(await archive.headOf(capture), url) ?? url] };
  const { head, mediaType, body } = await archive.content(capture);
  const bytes = await startOf(body);
  const kind = documentKind(mediaType, uri);
  const found = kind && documentLinks(kind, bytes, charsetOf(head), READING, uri);
  const { targets } = resolveLinks(uri, found ? [found] : [], { maxLinks: MAX_LINKS, ignored: ["L", "M", "X", "I"] });
  const needs = [...new Set(targets.map((target) => target.url))];
  return { kind: kind !== "css" && !/ER*$/.test(hops) ? "page" : "part", url, needs };
}
