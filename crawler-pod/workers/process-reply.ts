import { readPayload } from "../archive/read-payload.ts";
import { type DocumentKind, documentKind, sniffKind } from "../extract/document-kind.ts";
import { READERS, textOf } from "../extract/document-links.ts";
import { type PageKind, pageKindOf } from "../extract/page-kind.ts";
import { replyLinks, type ReplyReading } from "../extract/reply-links.ts";
import { decodeContent } from "../http/content-coding.ts";
import type { Reply } from "../http/reply.ts";
import { charsetOf, headerList } from "../http/reply-head.ts";
import type { Alert } from "../limits/time-guard.ts";
import type { Document } from "../plugins/api.d.ts";
import { uriForPlugin } from "../plugins/plugins.ts";
import { MAX_ROBOTS_BYTES, parseRobots, type RobotsRules } from "../robots/robots-txt.ts";
import type { Rulebook } from "../rules/rulebook.ts";
import { factsOf } from "../scope/subject.ts";
import { type CrawlUri, expectsNoPage } from "../uri/crawl-uri.ts";
import { follow, type FollowingSettings, readsErrorPage } from "./follow-links.ts";
import type { Outlinks } from "./outlinks.ts";
import { type Packing, packRecords, type Records } from "./pack-records.ts";

/** Links are looked for in this much of a document, after decoding. It is the most that a sitemap may be. */
export const MAX_DOCUMENT_BYTES = 50 << 20;

/** A reply, and what its settings say is to be done with it. */
export interface ReplyTask {
  uri: CrawlUri;
  reply: Reply;
  packing: Packing;
  reading: ReplyReading;
  following: FollowingSettings;
  /** The plugins that run for it, and whether extract.rules let them extract. */
  plugins: { names: string[]; extract: boolean };
  /** Set when reading this reply has hung or crashed a worker. It is still archived. */
  skipLinks?: boolean;
  /** It may be rendered, if it is a page. */
  wantsKind?: boolean;
  /** Set by the worker: this task's id, and those that the pool has not told it of having had answers to. */
  turn?: { id: number; unanswered: () => number[] };
}

export interface ProcessedReply {
  /** Unset if it is to be written nowhere. */
  records?: Records;
  /** It has been read for links and has none, so a 304 in its place would lose nothing. */
  linkless: boolean;
  digest: string;
  size: number;
  notes: string[];
  alerts: Alert[];
  /** The extractor and the plugins that it went through, with the links that each found. */
  processors: [name: string, links: number][];
  outlinks?: Outlinks;
  robots?: RobotsRules;
  /** A plugin wants none of it written. */
  vetoed?: boolean;
  /** It is HTML where a file was wanted, and has not been read. */
  unexpectedHtml?: boolean;
  /** Set for a page that may be rendered. */
  pageKind?: PageKind;
}

/** Runs a reading step that hostile content could make endless, under the pool's watch. */
export type Watched = <T>(step: () => T) => T;

function bytesWanted(
  { uri, reply, reading, plugins, skipLinks, wantsKind }: ReplyTask,
  kind: DocumentKind | undefined,
): number {
  if (skipLinks) return 0;
  if (uri.robotsFor) return MAX_ROBOTS_BYTES + 1;
  if (plugins.names.length > 0 || (wantsKind && kind === "html")) return MAX_DOCUMENT_BYTES;
  if (reply.head.status >= 400 && !readsErrorPage(uri, kind, reading)) return 0;
  if (reply.listing || (kind && READERS[kind].some((one) => reading.extractors.includes(one))))
    return MAX_DOCUMENT_BYTES;
  return reading.extractors.includes("universal") ? 1 << 20 : 0;
}

async function decode(
  { head }: Reply,
  kind: DocumentKind | undefined,
  content: Buffer,
  wanted: number,
  result: ProcessedReply,
): Promise<Buffer> {
  if (wanted === 0) return content;
  let decoded = await decodeContent(content, headerList(head, "content-encoding"), wanted);
  const gzipped =
    (kind === "sitemap" || kind === "xml" || kind === "unlabelled") &&
    decoded.bytes[0] === 0x1f &&
    decoded.bytes[1] === 0x8b;
  if (gzipped) decoded = await decodeContent(decoded.bytes, ["gzip"], wanted);
  const note = decoded.note ?? (wanted === MAX_DOCUMENT_BYTES && result.size > wanted ? "extractTrunc" : undefined);
  if (note) result.notes.push(note);
  return decoded.bytes;
}

function readRobots(task: ReplyTask, content: Buffer, rules: Rulebook): Partial<ProcessedReply> {
  if (task.reply.head.status >= 300) return {};
  const { rules: robots, sitemaps } = parseRobots(content);
  const links = task.reading.extractors.includes("sitemaps")
    ? sitemaps.map((reference) => ({ reference, hop: "M" as const }))
    : [];
  return { robots, outlinks: follow(task, [{ links }], undefined, rules) };
}

/** Runs the extractors, with the plugins' stages around them. */
async function readDocument(
  task: ReplyTask,
  kind: DocumentKind | undefined,
  body: Buffer,
  rules: Rulebook,
  watched: Watched,
  result: ProcessedReply,
): Promise<void> {
  const { uri, reply, plugins } = task;
  const { head } = reply;
  const text = (): string => textOf(kind, body, charsetOf(head)).text;
  // `body` may be the very bytes that are archived.
  const own = plugins.names.length > 0 ? Buffer.from(body) : body;
  const document: Document = { uri: uriForPlugin(uri), ...factsOf(head), headers: head.headers, body: own, text };

  const verdicts = await rules.plugins.run(plugins.names, "afterFetch", uri.url, document);
  result.notes.push(...verdicts.flatMap(({ notes }) => notes));
  for (const name of plugins.names) result.processors.push([`plugin.${name}`, 0]);
  result.vetoed = verdicts.some(({ write }) => write === false);
  const isError = head.status >= 400;
  if ((isError && !readsErrorPage(uri, kind, task.reading)) || verdicts.some(({ extract }) => extract === false))
    return;
  // It is the server's page for what it does not have, and its relative links would lead to more of the same.
  const isUnread = kind === "html" && expectsNoPage(uri);
  result.unexpectedHtml = isUnread && head.status < 300;
  if (result.unexpectedHtml) result.notes.push("unexpectedHtml");

  const isShown = kind === "html" || (kind === "xhtml" && document.mediaType === "application/xhtml+xml");
  if (task.wantsKind && isShown && !isUnread) result.pageKind = watched(() => pageKindOf(body, uri.url));

  const more = await rules.plugins.run(plugins.extract && !isError ? plugins.names : [], "extract", uri.url, document);
  const added = { links: more.flat().map(({ url, hop }) => ({ reference: url, hop })) };
  const found = watched(() =>
    replyLinks(uri, reply, isUnread ? undefined : kind, isUnread ? Buffer.alloc(0) : body, task.reading),
  );
  for (const { by, links } of found) if (by) result.processors.push([`extract.${by}`, links.length]);
  const outlinks = watched(() =>
    follow(task, [...found, added], kind === "html" && !isUnread ? body : undefined, rules),
  );
  result.outlinks = outlinks;
  if (outlinks.dropped) result.notes.push(`dol:${outlinks.dropped}`);
  if (found.some(({ cut }) => cut)) result.notes.push("extractTrunc");
  if (plugins.names.length === 0) return;

  const reviews = await rules.plugins.run(
    plugins.names,
    "afterExtract",
    uri.url,
    document,
    outlinks.uris.map(uriForPlugin),
  );
  result.notes.push(...reviews.flatMap(({ notes }) => notes));
  const dropped = new Set(reviews.flatMap(({ drop = [] }) => drop));
  outlinks.uris = outlinks.uris.filter(({ url }) => !dropped.has(url));
}

/** All the work on a reply that needs a processor and nothing else: digest, compression, links and their scope. */
export async function processReply(task: ReplyTask, rules: Rulebook, watched: Watched): Promise<ProcessedReply> {
  const { uri, reply, packing } = task;
  const { mediaType } = factsOf(reply.head);
  const labelled = uri.robotsFor ? undefined : documentKind(mediaType, uri);
  const wanted = bytesWanted(task, labelled);
  const payload = await readPayload(reply, wanted, packing.formats.includes("WARC"));
  const { content, digest, size } = payload;
  const result: ProcessedReply = { digest, size, notes: [], alerts: [], processors: [], linkless: false };

  if (uri.lineage?.probe) result.notes.push(`trapProbe:${uri.lineage.probe.kind}`);
  if (task.skipLinks) result.notes.push("extractFailed");
  else {
    const body = await decode(reply, labelled, content, wanted, result);
    if (uri.robotsFor)
      Object.assign(
        result,
        watched(() => readRobots(task, body, rules)),
      );
    else await readDocument(task, labelled && sniffKind(labelled, body, mediaType), body, rules, watched, result);
  }
  const links = result.outlinks?.all;
  delete result.outlinks?.all;
  if (packing.formats.length > 0 && !result.vetoed)
    result.records = await packRecords(uri, reply, payload, links ?? [], packing);
  result.notes.push(...(result.records?.notes ?? []));
  return {
    ...result,
    linkless: links?.length === 0 && !uri.robotsFor && !result.unexpectedHtml,
    alerts: rules.timeGuard.takeAlerts(),
  };
}
