import { packReply } from "../archive/pack-reply.ts";
import type { Bytes } from "../commit/appended-files.ts";
import { decodeContent } from "../extract/content-coding.ts";
import { type DocumentKind, documentKind, type DocumentLinks, documentLinks } from "../extract/document-links.ts";
import { headerLinks } from "../extract/header-links.ts";
import { type Outlinks, outlinksOf } from "../extract/outlinks.ts";
import type { Reply } from "../fetch/http-fetcher.ts";
import { headerList } from "../fetch/reply-head.ts";
import { MAX_ROBOTS_BYTES, parseRobots, type RobotsRules } from "../robots/robots-txt.ts";
import type { Scope } from "../scope/scope.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";

/** Links are looked for in this much of a document, after decoding. */
export const MAX_DOCUMENT_BYTES = 32 << 20;

export interface ReplyTask {
  uri: CrawlUri;
  reply: Reply;
  compress: boolean;
  agent: string;
  /** Set when reading this reply has hung or crashed a worker. It is still archived. */
  skipLinks?: boolean;
}

export interface ProcessedReply {
  record: Bytes;
  digest: string;
  size: number;
  notes: string[];
  outlinks?: Outlinks;
  robots?: RobotsRules;
}

/** Runs a reading step that hostile content could make endless, under the pool's watch. */
export type Watched = <T>(step: () => T) => T;

function linkSources(task: ReplyTask, kind: DocumentKind | undefined, content: Buffer): DocumentLinks[] {
  const { head } = task.reply;
  const inHeaders: DocumentLinks = { links: headerLinks(head), encoding: "utf-8" };
  if (!kind) return [inHeaders];
  const favicon: DocumentLinks = { links: [{ reference: "/favicon.ico", hop: "I" }], encoding: "utf-8" };
  return [inHeaders, documentLinks(kind, head, content), ...(kind === "html" && head.status < 300 ? [favicon] : [])];
}

/** All the work on a reply that needs a processor and nothing else: digest, compression, links and their scope. */
export async function processReply(task: ReplyTask, scope: Scope, watched: Watched): Promise<ProcessedReply> {
  const { uri, reply } = task;
  const readable = reply.head.status < 400 && !task.skipLinks;
  const kind = readable && !uri.robotsFor ? documentKind(reply.head, uri.url) : undefined;
  const wanted = kind ? MAX_DOCUMENT_BYTES : uri.robotsFor ? MAX_ROBOTS_BYTES + 1 : 0;

  const { content, ...packed } = await packReply(uri.url, reply, task.compress, wanted);
  const result: ProcessedReply = { ...packed, notes: task.skipLinks ? ["extractFailed"] : [] };
  if (!readable) return result;

  const decoded = await decodeContent(content, headerList(reply.head, "content-encoding"), wanted);
  const note = decoded.note ?? (kind && packed.size > wanted ? "extractTrunc" : undefined);
  if (note) result.notes.push(note);
  if (uri.robotsFor) return { ...result, robots: watched(() => parseRobots(decoded.bytes, task.agent)) };
  const outlinks = watched(() => outlinksOf(uri, linkSources(task, kind, decoded.bytes), scope));
  if (outlinks.dropped) result.notes.push(`dol:${outlinks.dropped}`);
  return { ...result, outlinks };
}
